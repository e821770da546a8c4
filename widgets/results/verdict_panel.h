#pragma once

#include <QWidget>
#include <optional>

#include "widgets/results/verdict.h"

class QLabel;
class QPushButton;
class QToolButton;

namespace sunward {

class ViewState;

/// The answer in two sentences, with the rest below them; or the scene's message.
class VerdictPanel : public QWidget {
  Q_OBJECT

 public:
  explicit VerdictPanel(ViewState& state, QWidget* parent = nullptr);

  /// All of it, whether or not its notes are unfolded.
  QString text() const;

 signals:
  void margins_wanted();
  void skipping_wanted();

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void show_scene();

  ViewState& state_;
  QLabel* headline_;
  QLabel* detail_;
  QLabel* success_;
  QLabel* cautions_;
  QToolButton* unfold_;
  QLabel* notes_;
  QPushButton* add_margins_;
  QPushButton* make_optional_;
  std::optional<Verdict::Tone> tone_;  ///< Absent while there is no current answer.
};

}  // namespace sunward
