#pragma once

#include "planner/kept/kept_plan.h"
#include "planner/plan/plan.h"
#include "widgets/scene/scene.h"
#include "widgets/theme/symbols.h"
#include "widgets/theme/theme.h"
#include "widgets/theme/wording.h"

// How each route is drawn and named, on the map and in the plots alike.
namespace sunward {

inline KeyEntry fastest_key(const Theme& theme) {
  return {"Fastest plan", Symbol::line, {theme.fastest, 1.7, Qt::DashLine}};
}

inline KeyEntry plan_key(const Plan& plan, const Theme& theme) {
  if (plan.method == PlanMethod::risk_agnostic) return fastest_key(theme);
  return {plan.method == PlanMethod::optimal ? "Recommended plan"
          : plan.method == PlanMethod::route ? "Your route"
                                             : "Risk-bounded plan",
          Symbol::line,
          {theme.plan, 2.2}};
}

inline KeyEntry pinned_key(const Results& pinned, const Theme& theme) {
  return {pinned.kept ? one_line(pinned.kept->name) : "Pinned plan",
          Symbol::line,
          {theme.pinned, 2, Qt::DotLine}};
}

inline KeyEntry flight_key(const Theme& theme, const QString& title) {
  return {title, Symbol::line, {theme.flight, 2.2, Qt::DashDotLine}};
}

/// The same entry as the map draws it.
inline KeyEntry as_route(KeyEntry entry) {
  entry.symbol = Symbol::route;
  entry.stroke.width += entry.stroke.style == Qt::SolidLine ? 1.2 : 0.4;
  return entry;
}

inline KeyEntry branch_key() {
  return {"Way on after a fault", Symbol::route, {QColor(0xd5efff), 1}};
}

inline KeyEntry driven_key() {
  return {"Driven so far", Symbol::route, {QColor(0x7fd68f), 3}};
}

inline KeyEntry locked_key() {
  return {"Locked", Symbol::line, {QColor(190, 150, 255, 210), 10}};
}

inline KeyEntry drawn_key() {
  return {"Route as drawn", Symbol::route, {QColor(0xffb866), 1.2}};
}

inline KeyEntry ellipse_key() {
  return {"Landing ellipse", Symbol::route, {QColor(0xffd95a), 1.6, Qt::DashLine}};
}

inline KeyEntry way_out_key() {
  return {"Way out of the gate", Symbol::route, {QColor(0x00e5ff), 2.4}};
}

inline KeyEntry return_key(const Plan& plan) {
  return {
      "Way to a haven", Symbol::hollow_route, {plan_key(plan, dark_theme()).stroke.colour, 3.4}};
}

inline constexpr QRgb kHavenInk = 0xffffffff;
inline constexpr QRgb kScienceAreaInk = 0xfff0e442;
inline constexpr QRgb kKeepOutInk = 0xffff8f87;
inline constexpr QRgb kAvoidedInk = 0xffffb866;
inline constexpr QRgb kDoneInk = 0xff7fd68f;
inline constexpr QRgb kDroppedInk = 0xff8b929c;

}  // namespace sunward
