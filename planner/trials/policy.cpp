#include "planner/trials/policy.h"

#include <algorithm>
#include <array>
#include <utility>

namespace sunward {
namespace {

constexpr std::array kPolicyNames{"optimal", "online",        "online-paper", "recovery",
                                  "plan",    "risk-agnostic", "route",        "rules"};

class RestatedPolicy : public Policy {
 public:
  RestatedPolicy(std::shared_ptr<const Policy> policy, PolicyInputs inputs,
                 const PolicyForecast& stated)
      : Policy(std::move(inputs)), policy_(std::move(policy)) {
    forecast = stated;
  }

  std::unique_ptr<Pilot> new_pilot(const JobControl& control) const final {
    return policy_->new_pilot(control);
  }

 private:
  std::shared_ptr<const Policy> policy_;
};

}  // namespace

const char* name_of(PolicyKind kind) {
  return kPolicyNames.at(std::size_t(kind));
}

std::optional<PolicyKind> policy_named(std::string_view name) {
  const auto found = std::find(kPolicyNames.begin(), kPolicyNames.end(), name);
  if (found == kPolicyNames.end()) return std::nullopt;
  return PolicyKind(found - kPolicyNames.begin());
}

const PolicyForecast& forecast_of(const Policy& policy) {
  return policy.forecast;
}

std::optional<PlanMethod> method_followed_by(PolicyKind kind) {
  if (kind == PolicyKind::recovery) return std::nullopt;
  if (kind == PolicyKind::optimal || kind == PolicyKind::rules) return PlanMethod::optimal;
  if (kind == PolicyKind::route) return PlanMethod::route;
  return kind == PolicyKind::risk_agnostic ? PlanMethod::risk_agnostic : PlanMethod::risk_bounded;
}

PolicyKind policy_of(PlanMethod method) {
  if (method == PlanMethod::optimal) return PolicyKind::optimal;
  if (method == PlanMethod::route) return PolicyKind::route;
  return method == PlanMethod::risk_agnostic ? PolicyKind::risk_agnostic : PolicyKind::plan;
}

std::shared_ptr<const Policy> restated(std::shared_ptr<const Policy> policy, Mission mission,
                                       const PolicyForecast& forecast) {
  PolicyInputs inputs = policy->inputs();
  inputs.mission = std::move(mission);
  return std::make_shared<const RestatedPolicy>(std::move(policy), std::move(inputs), forecast);
}

}  // namespace sunward
