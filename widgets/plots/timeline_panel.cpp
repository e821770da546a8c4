#include "widgets/plots/timeline_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMouseEvent>
#include <QPainter>
#include <QScrollBar>
#include <QTimer>
#include <QToolButton>
#include <cmath>

#include "widgets/plots/chart.h"
#include "widgets/plots/time_chart.h"
#include "widgets/state/view_state.h"
#include "widgets/theme/wording.h"

namespace sunward {
namespace {

constexpr double kPlayLengthS = 15;
constexpr double kClosestSpanS = 300;
constexpr double kZoomStep = 2;
constexpr double kPanShare = 0.2;
constexpr int kLeastChartHeight = 150;

QIcon play_icon(bool is_playing, const QColor& colour) {
  QPixmap pixmap(64, 64);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  if (is_playing) {
    painter.drawRects(QList<QRectF>({{12, 8, 14, 48}, {38, 8, 14, 48}}));
  } else {
    painter.drawPolygon(QPolygonF({{14, 6}, {58, 32}, {14, 58}}));
  }
  painter.end();
  return pixmap;
}

QString clock_text(const Picture& picture) {
  if (!picture.scene.mission) return {};
  const double elapsed_s = picture.time - zero_hour(picture);
  QStringList parts = {utc_text(picture.time),
                       elapsed_s < kManyDaysS ? "hour " + fixed_text(elapsed_s / kSecondsPerHour, 1)
                                              : "day " + fixed_text(elapsed_s / kSecondsPerDay, 1)};
  if (const auto charge = charge_at_cursor(picture)) parts << energy_text(*charge);
  return parts.join(" · ");
}

}  // namespace

TimelinePanel::TimelinePanel(ViewState& state, QWidget* parent)
    : QWidget(parent),
      state_(state),
      chart_(new Chart(this)),
      play_(new QToolButton(this)),
      whole_(new QToolButton(this)),
      clock_(new QLabel(this)),
      scroll_(new QScrollBar(Qt::Horizontal, this)),
      ticker_(new QTimer(this)) {
  setObjectName("timeline");
  setAccessibleName("Timeline");
  setFocusPolicy(Qt::StrongFocus);
  setContextMenuPolicy(Qt::PreventContextMenu);
  chart_->setAttribute(Qt::WA_TransparentForMouseEvents);
  chart_->setMinimumHeight(kLeastChartHeight);
  chart_->setAccessibleName("Actions, light, charge and risk");
  play_->setObjectName("play");
  play_->setAutoRaise(true);
  whole_->setObjectName("until_deadline");
  whole_->setText("All");
  whole_->setToolTip("Show all the time that the mission may take, until its deadline.");
  whole_->setCheckable(true);
  whole_->setFont(picture_font());
  clock_->setObjectName("clock");
  clock_->setFont(picture_font());
  clock_->setTextFormat(Qt::PlainText);
  clock_->setFixedWidth(
      qRound(text_width(clock_->font(), "2000-00-00 00:00 UTC · hour 000.0 · 00,000 Wh ")));

  // The controls lie over the chart's first line, which they share with its key.
  auto* controls = new QHBoxLayout;
  controls->setContentsMargins(6, 1, 0, 0);
  controls->setSpacing(3);
  for (QWidget* control : std::initializer_list<QWidget*>{
           play_, clock_,
           zoom_button("zoom_time_out", "−", "Zoom out (−, or the wheel)",
                       [this] { zoom_by(kZoomStep); }),
           zoom_button("zoom_time_in", "+", "Zoom in (+, or the wheel)",
                       [this] { zoom_by(1 / kZoomStep); }),
           zoom_button("fit_time", "Fit", "Show the whole plan (0)", [this] { zoom_to_fit(); }),
           whole_,
           zoom_button("plots_alone", "⤢", "Give the plots the whole window, or take it back (P)",
                       [this] { emit window_wanted(); })}) {
    control->setFixedHeight(22);
    controls->addWidget(control);
  }
  controls->addStretch();
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->addWidget(chart_, 0, 0);
  grid->addLayout(controls, 0, 0, Qt::AlignTop);
  grid->addWidget(scroll_, 1, 0);
  grid->setSpacing(0);
  scroll_->setObjectName("time_scroll");
  scroll_->setAccessibleName("The time in view");
  heading_width_ = controls->sizeHint().width() + 12;
  connect(scroll_, &QScrollBar::valueChanged, this, [this](int minutes) {
    pan_by(time_span(state_.picture()).from + 60.0 * minutes - shown_span().from);
  });

  ticker_->setInterval(25);
  connect(ticker_, &QTimer::timeout, this, &TimelinePanel::advance);
  connect(play_, &QToolButton::clicked, this, [this] { set_playing(!is_playing()); });
  connect(whole_, &QToolButton::toggled, this, [this] {
    zoom_.reset();
    redraw();
  });
  connect(&state, &ViewState::scene_changed, this, &TimelinePanel::follow_scene);
  connect(&state, &ViewState::details_changed, this, &TimelinePanel::redraw);
  connect(&state, &ViewState::trials_changed, this, &TimelinePanel::redraw);
  connect(&state, &ViewState::flight_changed, this, &TimelinePanel::redraw);
  connect(&state, &ViewState::time_changed, this, &TimelinePanel::follow_time);
  show_play_icon();
  redraw();
}

bool TimelinePanel::is_playing() const {
  return ticker_->isActive();
}

void TimelinePanel::set_playing(bool is_playing) {
  if (is_playing) {
    if (const TimeSpan span = shown_span(); state_.time() >= span.to) state_.set_time(span.from);
    since_tick_.start();
    ticker_->start();
  } else {
    ticker_->stop();
  }
  show_play_icon();
}

QPoint TimelinePanel::point_at(double time) const {
  return {qRound(chart_->pixel_of(hour_of(state_.picture(), time))), height() / 2};
}

TimeSpan TimelinePanel::shown_span() const {
  if (zoom_) return *zoom_;
  const TimeSpan busy = busy_span(state_.picture());
  return whole_->isChecked() || state_.time() > busy.to ? time_span(state_.picture()) : busy;
}

void TimelinePanel::show_span(TimeSpan span) {
  const TimeSpan whole = time_span(state_.picture());
  const double length_s =
      std::min(std::max(span.to - span.from, kClosestSpanS), whole.to - whole.from);
  const UnixTime from = std::max(whole.from, std::min(span.from, whole.to - length_s));
  zoom_ = {from, std::min(whole.to, from + length_s)};
  redraw();
}

void TimelinePanel::zoom_to_fit() {
  zoom_.reset();
  whole_->setChecked(false);
  redraw();
}

void TimelinePanel::zoom_by(double factor, std::optional<UnixTime> fixed) {
  const TimeSpan span = shown_span();
  const bool shows_cursor = state_.time() >= span.from && state_.time() <= span.to;
  const UnixTime at = fixed.value_or(shows_cursor ? state_.time() : (span.from + span.to) / 2);
  factor = std::max(factor, kClosestSpanS / (span.to - span.from));
  show_span({at - (at - span.from) * factor, at + (span.to - at) * factor});
}

void TimelinePanel::pan_by(double seconds) {
  const TimeSpan span = shown_span();
  show_span({span.from + seconds, span.to + seconds});
}

double TimelinePanel::shown_length_s() const {
  const TimeSpan span = shown_span();
  return span.to - span.from;
}

QToolButton* TimelinePanel::zoom_button(const char* name, const QString& text, const QString& tip,
                                        const std::function<void()>& act) {
  auto* button = new QToolButton(this);
  button->setObjectName(name);
  button->setText(text);
  button->setToolTip(tip);
  button->setAccessibleName(tip);
  button->setFont(picture_font());
  connect(button, &QToolButton::clicked, this, act);
  return button;
}

UnixTime TimelinePanel::time_at(double pixel) const {
  const TimeSpan span = shown_span();
  return std::clamp(zero_hour(state_.picture()) + chart_->x_at(pixel) * kSecondsPerHour, span.from,
                    span.to);
}

void TimelinePanel::step_cursor(int direction) {
  const UnixTime now = state_.time();
  std::optional<UnixTime> next;
  for (const TrialStep& step : followed_steps(state_.picture())) {
    const double ahead = (step.state.time - now) * direction;
    if (ahead > 0 && (!next || ahead < std::abs(*next - now))) next = step.state.time;
  }
  state_.set_time(next.value_or(now + direction * kSecondsPerHour));
}

void TimelinePanel::advance() {
  const TimeSpan span = shown_span();
  const double share = std::min(0.25, double(since_tick_.restart()) / 1000) / kPlayLengthS;
  state_.set_time(std::min(span.to, state_.time() + share * (span.to - span.from)));
  if (state_.time() >= span.to) set_playing(false);
}

void TimelinePanel::follow_scene() {
  const Scene& scene = state_.scene();
  const TimeSpan whole = time_span(state_.picture());
  if (zoom_ && (zoom_->from < whole.from || zoom_->to > whole.to)) zoom_.reset();
  // Dragging a waypoint changes the scene at every move, but not the curves.
  if (!scene.results || scene.results != drawn_.results || scene.pinned != drawn_.pinned ||
      scene.is_outdated != drawn_.is_outdated) {
    redraw();
  }
}

void TimelinePanel::redraw() {
  drawn_ = state_.scene();
  chart_->show_chart([this](const Theme& theme) {
    ChartSpec spec = time_chart(state_.picture(), shown_span(), theme);
    spec.heading_width = heading_width_;
    return spec;
  });
  show_scroll_bar();
  show_time();
}

void TimelinePanel::show_scroll_bar() {
  const TimeSpan whole = time_span(state_.picture());
  const TimeSpan span = shown_span();
  const auto minutes = [](double seconds) { return int(std::clamp(seconds / 60 + 0.5, 0.0, 1e9)); };
  const QSignalBlocker quiet(scroll_);
  scroll_->setRange(0, minutes(whole.to - whole.from - shown_length_s()));
  scroll_->setPageStep(minutes(shown_length_s()));
  scroll_->setSingleStep(minutes(kPanShare * shown_length_s()));
  scroll_->setValue(minutes(span.from - whole.from));
  scroll_->setVisible(zoom_ && scroll_->maximum() > 0);
}

void TimelinePanel::follow_time() {
  const UnixTime time = state_.time();
  if (zoom_ && (time < zoom_->from || time > zoom_->to)) {
    return pan_by(time - (zoom_->from + zoom_->to) / 2);
  }
  show_time();
}

void TimelinePanel::show_time() {
  const Picture& picture = state_.picture();
  // The axis grows when the cursor passes the plan's end, but must not shrink under a drag.
  const double hour = hour_of(picture, picture.time);
  if (picture.scene.mission && hour > chart_->spec().x.high + 1e-9 && !zoom_) {
    whole_->setChecked(true);
  }
  chart_->set_cursor_x(hour);
  clock_->setText(clock_text(picture));
}

void TimelinePanel::show_play_icon() {
  play_->setIcon(play_icon(is_playing(), theme_of(palette()).text));
  play_->setToolTip(is_playing() ? "Pause" : "Play");
  play_->setAccessibleName(play_->toolTip());
}

void TimelinePanel::keyPressEvent(QKeyEvent* event) {
  const bool pans = event->modifiers().testFlag(Qt::ShiftModifier);
  switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal:
      return zoom_by(1 / kZoomStep);
    case Qt::Key_Minus:
      return zoom_by(kZoomStep);
    case Qt::Key_0:
      return zoom_to_fit();
    case Qt::Key_Space:
      return set_playing(!is_playing());
    case Qt::Key_Left:
      return pans ? pan_by(-kPanShare * shown_length_s()) : step_cursor(-1);
    case Qt::Key_Right:
      return pans ? pan_by(kPanShare * shown_length_s()) : step_cursor(1);
    case Qt::Key_Home:
      return state_.set_time(shown_span().from);
    case Qt::Key_End:
      return state_.set_time(shown_span().to);
    default:
      QWidget::keyPressEvent(event);
  }
}

void TimelinePanel::wheelEvent(QWheelEvent* event) {
  const QPointF notches = QPointF(event->angleDelta()) / 120;
  if (event->modifiers().testFlag(Qt::ShiftModifier) ||
      std::abs(notches.x()) > std::abs(notches.y())) {
    return pan_by(-(notches.x() + notches.y()) * kPanShare * shown_length_s());
  }
  zoom_by(std::pow(0.75, notches.y()), time_at(event->position().x()));
}

void TimelinePanel::mousePressEvent(QMouseEvent* event) {
  dragged_from_px_ = event->position().x();
  if (event->button() == Qt::RightButton) {
    emit context_menu_requested(time_at(event->position().x()), event->globalPosition().toPoint());
  } else {
    mouseMoveEvent(event);
  }
}

void TimelinePanel::mouseMoveEvent(QMouseEvent* event) {
  const double pixel = event->position().x();
  const double moved_px = pixel - std::exchange(dragged_from_px_, pixel);
  const bool is_left = event->buttons().testFlag(Qt::LeftButton);
  if (event->buttons().testFlag(Qt::MiddleButton) ||
      (is_left && event->modifiers().testFlag(Qt::ControlModifier))) {
    const double pixels_per_hour = chart_->pixel_of(1) - chart_->pixel_of(0);
    if (moved_px != 0 && pixels_per_hour > 0) pan_by(-moved_px / pixels_per_hour * kSecondsPerHour);
  } else if (is_left) {
    state_.set_time(time_at(pixel));
  }
}

void TimelinePanel::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) show_play_icon();
}

}  // namespace sunward
