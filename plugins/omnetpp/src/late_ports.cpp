#include "late_ports.h"

#include "gateway.h"
#include "paths.h"

using namespace omnetpp;

namespace simgate {
namespace {

/// The right sides of `parameter = ...;` in NED text.
std::vector<std::string> assignmentsIn(const std::string& ned, const std::string& parameter) {
  std::vector<std::string> expressions;
  for (std::size_t at = ned.find(parameter); at != std::string::npos; at = ned.find(parameter, at + 1)) {
    const std::size_t sign = ned.find_first_not_of(' ', at + parameter.size());
    if (sign == std::string::npos || ned[sign] != '=' || ned[sign + 1] == '=') continue;
    expressions.push_back(ned.substr(sign + 1, ned.find(';', sign) - sign - 1));
  }
  return expressions;
}

/// Of another network, or of a library that names no port.
bool isIrrelevant(const cModuleType& type) {
  const std::string name = type.getFullName();
  if (type.isNetwork()) return &type != getSimulation()->getSystemModule()->getModuleType();
  return name.rfind("inet.", 0) == 0 || name.rfind("simgate.", 0) == 0;
}

}  // namespace

bool networkMayGrow() {
  bool mayGrow = isDeclaredDynamic() || !networkSetting("simgateNodeType").empty();
  forEachComponent(*getSimulation()->getSystemModule(), [&](cComponent& component) {
    mayGrow |= dynamic_cast<cSimpleModule*>(&component) && !dynamic_cast<Gateway*>(&component);
  });
  return mayGrow;
}

LatePorts::LatePorts(const std::string& parameter) : hasComputedNames(isDeclaredDynamic()) {
  if (!networkMayGrow()) return;
  const std::vector<const char*> entries = getEnvir()->getConfigEx()->getKeyValuePairs(cConfigurationEx::FILT_PARAM);
  for (std::size_t i = 0; i < entries.size(); i += 2) {
    if (opp_stringendswith(entries[i], ("." + parameter).c_str())) add(entries[i + 1]);
  }
  const cRegistrationList& types = *internal::componentTypes.getInstance();
  for (int i = 0; i < types.size(); i++) {
    const auto* type = dynamic_cast<cModuleType*>(types.get(i));
    if (!type || isIrrelevant(*type)) continue;
    for (const std::string& expression : assignmentsIn(type->getNedSource(), parameter)) add(expression);
  }
}

void LatePorts::add(const std::string& expression) {
  std::string text = opp_trim(expression);
  const std::string wrapper = "default(";
  if (text.rfind(wrapper, 0) == 0) text = text.substr(wrapper.size(), text.size() - wrapper.size() - 1);
  const bool isLiteral = text.size() >= 2 && text.front() == '"' && text.find('"', 1) == text.size() - 1;
  if (!isLiteral) hasComputedNames = true;
  else if (text.size() > 2) spelt.insert(text.substr(1, text.size() - 2));
}

}  // namespace simgate
