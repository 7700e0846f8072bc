#include "settings.h"

#include <ns3/application.h>
#include <ns3/channel.h>
#include <ns3/config.h>
#include <ns3/global-value.h>
#include <ns3/net-device.h>
#include <ns3/object-ptr-container.h>
#include <ns3/pointer.h>
#include <ns3/string.h>

#include <cstdlib>
#include <set>

using ns3::Ptr;
using ns3::TypeId;

namespace simgate {
namespace {

bool isA(TypeId type, TypeId base) { return type == base || type.IsChildOf(base); }

/// The objects that an object's attributes and its aggregation lead to.
std::vector<Ptr<const ns3::Object>> partsOf(Ptr<const ns3::Object> object) {
  std::vector<Ptr<const ns3::Object>> parts;
  for (auto aggregated = object->GetAggregateIterator(); aggregated.HasNext();) parts.push_back(aggregated.Next());
  for (TypeId type = object->GetInstanceTypeId(); type.HasParent(); type = type.GetParent()) {
    for (std::size_t i = 0; i < type.GetAttributeN(); i++) {
      const TypeId::AttributeInformation attribute = type.GetAttribute(i);
      if (!(attribute.flags & TypeId::ATTR_GET) || !attribute.accessor->HasGetter()) continue;
      const ns3::AttributeChecker* checker = PeekPointer(attribute.checker);
      if (ns3::PointerValue one; dynamic_cast<const ns3::PointerChecker*>(checker)) {
        if (attribute.accessor->Get(PeekPointer(object), one) && one.GetObject()) parts.push_back(one.GetObject());
      } else if (ns3::ObjectPtrContainerValue many; dynamic_cast<const ns3::ObjectPtrContainerChecker*>(checker)) {
        attribute.accessor->Get(PeekPointer(object), many);
        for (auto item = many.Begin(); item != many.End(); ++item) {
          if (item->second) parts.push_back(item->second);
        }
      }
    }
  }
  return parts;
}

/// Those that a path of Config could reach.
std::vector<Ptr<const ns3::Object>> objectsOf(TypeId type) {
  std::vector<Ptr<const ns3::Object>> waiting, found;
  for (std::size_t i = 0; i < ns3::Config::GetRootNamespaceObjectN(); i++) {
    waiting.push_back(ns3::Config::GetRootNamespaceObject(i));
  }
  std::set<const ns3::Object*> seen;
  // Keeps them alive, as a getter may make an object and another then take its address.
  std::vector<Ptr<const ns3::Object>> visited;
  while (!waiting.empty()) {
    const Ptr<const ns3::Object> object = waiting.back();
    waiting.pop_back();
    if (!seen.insert(PeekPointer(object)).second) continue;
    visited.push_back(object);
    if (isA(object->GetInstanceTypeId(), type)) found.push_back(object);
    for (const auto& part : partsOf(object)) waiting.push_back(part);
  }
  return found;
}

/// Whether two texts are one value, as 1s and 1000ms are. A value that holds an object cannot be compared.
bool mayBeEqual(const ns3::AttributeValue& actual, const std::string& given, Ptr<const ns3::AttributeChecker> checker) {
  if (dynamic_cast<const ns3::PointerChecker*>(PeekPointer(checker))) return true;
  const auto left = checker->CreateValidValue(actual), right = checker->CreateValidValue(ns3::StringValue(given));
  return !left || !right || left->SerializeToString(checker) == right->SerializeToString(checker);
}

/// The NAME=VALUE in the variable SIMGATE_NS3_`list`_0, and in those that follow.
std::vector<std::pair<std::string, std::string>> settingsIn(const std::string& list) {
  std::vector<std::pair<std::string, std::string>> settings;
  while (const char* entry = std::getenv(("SIMGATE_NS3_" + list + "_" + std::to_string(settings.size())).c_str())) {
    const std::string text = entry;
    settings.emplace_back(text.substr(0, text.find('=')), text.substr(text.find('=') + 1));
  }
  return settings;
}

}  // namespace

void Settings::applyUnparsed() {
  for (const auto& [name, text] : settingsIn("APPLY")) {
    const ns3::StringValue value(text);
    if (ns3::Config::SetGlobalFailSafe(name, value) || ns3::Config::SetDefaultFailSafe(name, value)) continue;
    tell(name, name.find("::") == std::string::npos
                   ? "the program has no CommandLine. Read it with CommandLine::AddValue and Parse"
                   : "ns-3 has no such attribute, or \"" + text + "\" is no value for it");
  }
}

void Settings::checkAtStart() {
  for (const auto& [name, given] : settingsIn("CHECK")) {
    if (name.find("::") != std::string::npos) checkAttribute(name, given);
    for (auto global = ns3::GlobalValue::Begin(); global != ns3::GlobalValue::End(); ++global) {
      if ((*global)->GetName() != name) continue;
      const auto actual = (*global)->GetChecker()->Create();
      (*global)->GetValue(*actual);
      if (!mayBeEqual(*actual, given, (*global)->GetChecker())) tell(name, "the program sets that value itself");
    }
  }
}

void Settings::checkAttribute(const std::string& name, const std::string& given) {
  const std::size_t colons = name.rfind("::");
  TypeId type;
  TypeId::AttributeInformation attribute;
  if (!TypeId::LookupByNameFailSafe(name.substr(0, colons), &type)) return;
  if (!type.LookupAttributeByName(name.substr(colons + 2), &attribute)) return;
  const auto objects = objectsOf(type);
  if (objects.empty() || !attribute.accessor->HasGetter()) {
    if (!mayBeEqual(*attribute.initialValue, given, attribute.checker)) {
      return tell(name, "the program sets that default itself");
    }
    // Objects of other types may be out of Config's reach.
    const bool isAlwaysFound = isA(type, ns3::NetDevice::GetTypeId()) || isA(type, ns3::Channel::GetTypeId()) ||
                               isA(type, ns3::Application::GetTypeId());
    if (objects.empty() && isAlwaysFound) unused.emplace_back(name, type);
    return;
  }
  for (const auto& object : objects) {
    const auto actual = attribute.checker->Create();
    if (!attribute.accessor->Get(PeekPointer(object), *actual) || mayBeEqual(*actual, given, attribute.checker)) return;
  }
  tell(name, "every " + type.GetName() +
                 " has another value. The program sets it itself, or makes them before it "
                 "parses its command line");
}

void Settings::checkAtEnd() {
  for (const auto& [name, type] : unused) {
    if (objectsOf(type).empty()) tell(name, "the network has no " + type.GetName());
  }
}

void Settings::tell(const std::string& name, const std::string& why) {
  if (told.insert(name).second) warnings.push_back("the parameter \"" + name + "\" has no effect, as " + why + ".");
}

}  // namespace simgate
