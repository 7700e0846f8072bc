#pragma once

#include <napi.h>

#include <algorithm>
#include <vector>

#include "storage.h"

namespace simgate {

// Numeric variables that move between the FMU and one Float64Array, in one FMI call for each type.
class Block {
 public:
  // From a BlockLayout of src/fmi/instance/native.ts. Undefined gives an empty block.
  explicit Block(Napi::Value layout);

  void read(Model& model) { readInto(model, values_.data); }

  // For a thread that must not touch JavaScript's array. `values` has `size()` elements.
  void readInto(Model& model, double* values) {
    for (Group& group : groups_) {
      if (group.isDirect) model.get(Type::Float64, group.references, values + group.first, group.count);
      else convertFrom(model, group, values);
    }
  }

  size_t size() const { return values_.size; }
  void assign(const std::vector<double>& values) { std::copy(values.begin(), values.end(), values_.data); }

  void write(Model& model) {
    for (Group& group : groups_) {
      if (group.isDirect) model.set(Type::Float64, group.references, values_.data + group.first, group.count);
      else convertTo(model, group);
    }
  }

 private:
  struct Element {
    size_t position;
    bool isNegated;
  };

  struct Group {
    Type type = Type::Float64;
    References references;
    // Doubles that lie side by side, from `first` on, need no copy.
    bool isDirect = false;
    size_t first = 0, count = 0;
    std::vector<Element> elements;
    std::vector<unsigned char> buffer;
  };

  void convertFrom(Model& model, Group& group, double* values);
  void convertTo(Model& model, Group& group);

  Doubles values_;
  std::vector<Group> groups_;
};

}  // namespace simgate
