#include "unused_settings.h"

#include "paths.h"

using namespace omnetpp;

namespace simgate {
namespace {

bool asksForDefault(const std::string& path, const cPar& parameter) {
  const char* given = getEnvir()->getConfigEx()->getParameterValue(path.c_str(), parameter.getName(), true);
  return opp_strcmp(given, "default") == 0;
}

}  // namespace

void UnusedSettings::watch(const Record& parameters) {
  for (const auto& [key, value] : parameters) {
    // OMNeT++ checks the names of configuration options itself. An empty typename leaves no module to look at.
    const std::string name = key.substr(key.rfind('.') + 1);
    const bool isOption = name == key || name.find('-') != std::string::npos;
    const bool removesModule = name == "typename" && value.is<std::string>() && value.asText() == "\"\"";
    const bool isOurs = name.rfind("simgate", 0) == 0;
    if (!isOption && !removesModule && !isOurs) unused.insert(key);
  }
  forEachComponent(*getSimulation()->getSystemModule(), [this](const cComponent& component) { note(component); });
}

void UnusedSettings::note(const cComponent& component) {
  if (unused.empty()) return;
  const std::string path = component.getFullPath();
  const auto use = [&](const char* name) {
    const char* key = getEnvir()->getConfigEx()->getParameterEntry(path.c_str(), name, true).getKey();
    if (key) unused.erase(key);
  };
  use("typename");
  for (int i = 0; i < component.getNumParams(); i++) {
    const cPar& parameter = component.par(i);
    // Where NED fixes a value, an entry that matches is passed over.
    if (parameter.getSourceLocation().find(".ned") == std::string::npos || asksForDefault(path, parameter)) {
      use(parameter.getName());
    }
  }
}

}  // namespace simgate
