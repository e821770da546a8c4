#include <QString>
#include <vector>

#include "app/controllers/features.h"
#include "app/controllers/workspace.h"
#include "planner/mission/doubts.h"

namespace sunward {
namespace {

// One doubt at a time, so that each button is plainly about one key.
void offer_to_settle_doubt(Workspace& workspace) {
  constexpr const char* kTopic = "doubt";
  const std::vector<Doubt> doubts = doubts_about(workspace.document().mission());
  if (doubts.empty()) return workspace.messages().dismiss(kTopic);
  Problem problem = doubts.front().problem;
  problem.file.clear();
  QString text = QString::fromStdString(problem.text());
  if (doubts.size() > 1) text += QObject::tr(" (1 of %1)").arg(doubts.size());
  if (workspace.messages().text(kTopic) == text && workspace.document().is_in_gesture()) return;

  std::vector<MessageBar::Choice> choices;
  for (const DoubtRemedy& remedy : doubts.front().remedies) {
    const QString label = QString::fromStdString(remedy.label).replace('&', "&&");
    const auto settle = [&workspace, label, apply = remedy.apply] {
      workspace.edit(label, [&](Mission& mission) { mission = apply(mission); });
    };
    choices.push_back({label, settle, true});
  }
  workspace.messages().post(kTopic, Severity::error, text, choices);
}

}  // namespace

void mount_doubt_prompts(Workspace& workspace) {
  QObject::connect(&workspace.document(), &Document::changed, &workspace.window(),
                   [&workspace] { offer_to_settle_doubt(workspace); });
}

}  // namespace sunward
