#pragma once

#include <QWidget>

#include "widgets/figure/figure_options.h"

class QComboBox;
class QListWidget;

namespace sunward {

class LineForm;

/// Edits a `FigureSpec`: what it shows, its extent, layers, labels, plans, size and type.
class FigureForm : public QWidget {
  Q_OBJECT

 public:
  /// `in_window` is the extent that the window's map shows.
  FigureForm(const Picture& picture, FigureSpec spec, const MapBounds& in_window, QWidget* parent);

  const FigureSpec& spec() const { return spec_; }
  bool has_refusal() const;

 signals:
  void edited();

 private:
  void add_choices(const MapBounds& in_window);
  void add_numbers();
  template <typename Number>
  void add_number(Number FigureSpec::*member, const char* name);
  void add_check_lists();
  void take_layers(int changed_row);
  void take_details();
  void refresh();

  Picture picture_;
  FigureSpec spec_;
  LineForm* form_;
  QComboBox* part_;
  QComboBox* extent_;
  QListWidget* layers_;
  QListWidget* details_;
};

}  // namespace sunward
