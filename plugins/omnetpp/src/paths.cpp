#include "paths.h"

#include <algorithm>

using namespace omnetpp;

namespace simgate {
namespace {

/// Unlike findModuleByPath(), it takes any text.
cModule* submoduleNamed(const cModule& module, const std::string& fullName) {
  const std::size_t bracket = fullName.find('[');
  const std::string name = fullName.substr(0, bracket);
  const int index = bracket == std::string::npos ? -1 : std::atoi(fullName.c_str() + bracket + 1);
  if (module.hasSubmoduleVector(name.c_str()) != (index >= 0)) return nullptr;
  cModule* submodule = module.getSubmodule(name.c_str(), index);
  return submodule && fullName == submodule->getFullName() ? submodule : nullptr;
}

cChannel* channelAt(const cModule& module, const std::string& gateName, const std::string& channelName) {
  for (cModule::GateIterator gate(&module); !gate.end(); ++gate) {
    cChannel* channel = (*gate)->getChannel();
    if (channel && gateName == (*gate)->getFullName() && channel->isName(channelName.c_str())) return channel;
  }
  return nullptr;
}

}  // namespace

std::string networkSetting(const char* name, const std::string& fallback) {
  const std::string network = getSimulation()->getSystemModule()->getFullPath();
  const char* given = getEnvir()->getConfigEx()->getParameterValue(network.c_str(), name, false);
  std::string text = given ? given : "";
  text.erase(std::remove(text.begin(), text.end(), '"'), text.end());
  return text.empty() ? fallback : text;
}

bool isDeclaredDynamic() { return networkSetting("simgateDynamic") == "true"; }

std::string absolutePath(const cModule& start, std::string path) {
  const cModule* module = &start;
  while (module->getParentModule() && (path == "^" || path.rfind("^.", 0) == 0)) {
    module = module->getParentModule();
    path.erase(0, 2);
  }
  return path.empty() ? module->getFullPath() : module->getFullPath() + "." + path;
}

cComponent* findComponent(const std::string& path) {
  const std::vector<std::string> names = cStringTokenizer(path.c_str(), ".").asVector();
  cModule* module = getSimulation()->getSystemModule();
  for (std::size_t i = 1; module && i < names.size(); i++) {
    cModule* submodule = submoduleNamed(*module, names[i]);
    if (!submodule && i + 2 == names.size()) return channelAt(*module, names[i], names[i + 1]);
    module = submodule;
  }
  return module;
}

std::string pathInNetwork(const cComponent& component) {
  const std::string path = component.getFullPath();
  return path.substr(path.find('.') + 1);
}

void forEachComponent(cModule& module, const std::function<void(cComponent&)>& visit) {
  visit(module);
  for (cModule::ChannelIterator channel(&module); !channel.end(); ++channel) visit(**channel);
  for (cModule::SubmoduleIterator submodule(&module); !submodule.end(); ++submodule) {
    forEachComponent(**submodule, visit);
  }
}

}  // namespace simgate
