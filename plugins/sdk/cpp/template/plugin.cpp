// A delay line: each value on `in` leaves on `out`, `delay` seconds later. Put your simulator in its place.
#include <simgate/plugin.h>

#include <deque>

class DelayLine : public simgate::Model {
 public:
  simgate::Description init(const simgate::Context& context) override {
    delay = context.number("delay", 1);
    if (!(delay >= 0)) throw simgate::InputError("the delay must be 0 or more", {"parameters", "delay"});

    simgate::Description description;
    description.inputs = {"in"};
    description.outputs = {"out"};
    description.lookahead = delay;
    return description;
  }

  double getNextInternalEventTime() const override { return waiting.empty() ? simgate::never : waiting.front().due; }

  void processInternalEvent(double /*time*/) override {
    emit("out", waiting.front().value);
    waiting.pop_front();
  }

  void processExternalEvent(const simgate::Value& value, double time, const std::string& /*port*/) override {
    waiting.push_back({time + delay, value});
  }

 private:
  struct Item {
    double due;
    simgate::Value value;
  };

  double delay = 0;
  std::deque<Item> waiting;
};

int main() {
  DelayLine model;
  return simgate::serve(model);
}
