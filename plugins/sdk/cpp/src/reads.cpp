#include "reads.h"

#include <algorithm>
#include <cctype>

namespace simgate {
namespace {

constexpr double leastLikeness = 0.7;

/// The share of their letters that two names have in the same order.
double likeness(const std::string& a, const std::string& b) {
  std::vector<int> common(b.size() + 1);
  for (const unsigned char letter : a) {
    const std::vector<int> before = common;
    for (std::size_t i = 0; i < b.size(); i++) {
      const bool isSame = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[i]));
      common[i + 1] = isSame ? before[i] + 1 : std::max(before[i + 1], common[i]);
    }
  }
  return 2.0 * common.back() / static_cast<double>(a.size() + b.size());
}

}  // namespace

std::shared_ptr<Reads> Reads::watch(Value& parameters) {
  auto reads = std::make_shared<Reads>();
  for (const auto& field : parameters.asRecord()) reads->unread.insert(field.first);
  return parameters.reads = reads;
}

void Reads::note(const std::string& name, bool isGiven) {
  if (isGiven) {
    unread.erase(name);
  } else if (missed.insert(name).second) {
    hasNewMiss = true;
  }
}

std::vector<std::string> Reads::takeWarnings(bool hasEnded) {
  std::vector<std::string> warnings;
  if (!std::exchange(hasNewMiss, false) && !hasEnded) return warnings;
  for (const std::string& name : std::set<std::string>(unread)) {
    const auto meant = std::find_if(missed.begin(), missed.end(),
                                    [&](const std::string& other) { return likeness(name, other) >= leastLikeness; });
    if (meant == missed.end() && !hasEnded) continue;
    unread.erase(name);
    warnings.push_back("it does not read the parameter \"" + name + "\"");
    if (meant != missed.end()) warnings.back() += ". Did you mean \"" + *meant + "\"?";
  }
  return warnings;
}

}  // namespace simgate
