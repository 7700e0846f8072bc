// Finding things in the network, and simgate's own lines in the ini file.
#pragma once

#include <omnetpp.h>

#include <functional>

namespace simgate {

/// The text of the line `*.NAME = ...`, without quotes. A model on its own would refuse a configuration option of ours.
std::string networkSetting(const char* name, const std::string& fallback = "");
/// The ini file says that ports and targets may appear during the run.
bool isDeclaredDynamic();

/// The full form of a path that starts at `start`. An empty one is `start` itself, and "^" is a parent.
std::string absolutePath(const omnetpp::cModule& start, std::string path);
/// The module or channel with this full path, or null.
omnetpp::cComponent* findComponent(const std::string& path);
/// Its full path, less the network's name.
std::string pathInNetwork(const omnetpp::cComponent& component);

/// Visits the module and all modules and channels within it.
void forEachComponent(omnetpp::cModule& module, const std::function<void(omnetpp::cComponent&)>& visit);

}  // namespace simgate
