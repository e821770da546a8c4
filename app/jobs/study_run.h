#pragma once

#include <QObject>
#include <optional>

#include "app/document/document.h"
#include "widgets/jobs/job.h"

namespace sunward {

class StudyPage;

/// Runs the study of one page, and knows for which forms of the mission its findings stand: the one
/// studied, and the points of it that were applied. Any other stops it and makes it outdated.
class StudyRun : public QObject {
  Q_OBJECT
 public:
  StudyRun(Document& document, StudyPage& page);

  /// `begin` reads the page's form and starts the job. The page shows what either throws.
  void start(const std::function<void(Job&)>& begin);
  /// As it was at the start.
  const Mission& studied() const { return forms_.front().mission; }

  /// The findings stand for this form of the mission too.
  void admit(Mission mission, int point);
  /// The admitted point that the open mission is.
  std::optional<int> present_point() const { return present_point_; }
  void clear();

 signals:
  void point_changed();

 private:
  struct Form {
    Mission mission;
    std::optional<int> point;
  };

  void follow(Document::Change change);
  void show_failure(const JobFailure& failure);

  Document& document_;
  StudyPage& page_;
  std::vector<Form> forms_;
  std::optional<int> present_point_;
  Job job_;
};

}  // namespace sunward
