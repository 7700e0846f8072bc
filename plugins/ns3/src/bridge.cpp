#include "bridge.h"

#include <ns3/default-simulator-impl.h>
#include <ns3/global-value.h>
#include <ns3/map-scheduler.h>
#include <ns3/names.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/string.h>

namespace simgate {

/// ns-3's default event queue. Its simulator keeps the queue private, so the queue makes itself known.
class VisibleQueue : public ns3::MapScheduler {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId type =
        ns3::TypeId("simgate::VisibleQueue").SetParent<ns3::MapScheduler>().AddConstructor<VisibleQueue>();
    return type;
  }

  VisibleQueue() { latest = this; }

  static inline const VisibleQueue* latest = nullptr;
};

/// ns-3's default simulator, made to run one event at a time.
class SteppedSimulator : public ns3::DefaultSimulatorImpl {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId type = ns3::TypeId("simgate::SteppedSimulator")
                                        .SetParent<ns3::DefaultSimulatorImpl>()
                                        .AddConstructor<SteppedSimulator>();
    return type;
  }

  /// Returns false if the event stopped the simulation.
  bool Step() {
    DefaultSimulatorImpl::Run();
    return !stopped;
  }

  void Run() override {
    stopped = false;
    Ns3Bridge::instance().run(*this);
  }

  using DefaultSimulatorImpl::Stop;
  void Stop() override { stopped = true; }
  bool IsFinished() const override { return stopped || VisibleQueue::latest->IsEmpty(); }
  void PreEventHook(const ns3::EventId&) override { DefaultSimulatorImpl::Stop(); }

  /// All of ns-3's queues give the same order, so a program's own choice changes no result.
  void SetScheduler(ns3::ObjectFactory factory) override {
    factory = {};
    factory.SetTypeId(VisibleQueue::GetTypeId());
    DefaultSimulatorImpl::SetScheduler(factory);
  }

 private:
  bool stopped = false;
};

/// Answers for a program that has ended, as CommandLine makes it do on a parameter that it refuses.
class EarlyExit : public Model {
  Description init(const Context& context) override {
    const std::string message = "the program ended before it came to Simulator::Run()";
    if (context.parameters.asRecord().empty()) throw Error(message);
    throw InputError(message, {"parameters"}, "It may have refused a parameter: see its log above.");
  }
};

// Made before main(): ns-3 picks its simulator at first use, and a long set-up must not look like a failure to connect.
[[maybe_unused]] static const Ns3Bridge& bridgeBeforeMain = Ns3Bridge::instance();

Ns3Bridge& Ns3Bridge::instance() {
  static Ns3Bridge bridge;
  return bridge;
}

Ns3Bridge::Ns3Bridge() : givenRunNumber(ns3::RngSeedManager::GetRun()) {
  if (!Session::isHosted()) return;
  session.emplace();
  settings.applyUnparsed();
  ns3::GlobalValue::Bind("SimulatorImplementationType", ns3::StringValue(SteppedSimulator::GetTypeId().GetName()));
}

Ns3Bridge::~Ns3Bridge() {
  if (!session || simulator) return;
  EarlyExit exited;
  session->serve(exited);
}

void Ns3Bridge::bindInput(const std::string& port, std::uint32_t context, std::function<void(const Value&)> handler) {
  if (session && !ns3::DynamicCast<SteppedSimulator>(ns3::Simulator::GetImplementation())) {
    throw Error("simgate keeps the time, so the program must leave SimulatorImplementationType alone");
  }
  declareInput(port, [this, context, handler = std::move(handler)](const Value& value, Clock time) {
    if (drainedAt) return handler(value);  // It can only be counted.
    const ns3::Time delay = ns3::TimeStep(time) - ns3::Simulator::Now();
    ns3::Simulator::ScheduleWithContext(context, delay, [handler, value] { handler(value); });
  });
}

void Ns3Bridge::afterInputs(std::function<void()> action) {
  if (drainedAt) actionsAfterDrain.push_back(std::move(action));
  else ns3::Simulator::ScheduleNow([action = std::move(action)] { action(); });
}

Ns3Bridge::Clock Ns3Bridge::now() const { return drainedAt.value_or(ns3::Simulator::Now().GetTimeStep()); }

std::string Ns3Bridge::nameOf(ns3::Ptr<ns3::Node> node) const {
  if (const auto bound = nodeNames.find(node->GetId()); bound != nodeNames.end()) return bound->second;
  const std::string name = ns3::Names::FindName(node);
  return name.empty() ? std::to_string(node->GetId()) : name;
}

std::uint32_t Ns3Bridge::addFlow(FlowStatistics::Flow flow) {
  // Several senders may share an input.
  const std::string given = flow.name;
  for (int place = 2; !flowNames.insert(flow.name).second; place++) flow.name = given + " #" + std::to_string(place);
  return statistics.add(std::move(flow));
}

void Ns3Bridge::watchConnection(const std::string& flow, std::function<std::uint64_t()> losses) {
  connections.emplace_back(flow, std::move(losses));
}

void Ns3Bridge::run(SteppedSimulator& stepped) {
  if (simulator) return session->failClosing("the program calls Simulator::Run() more than once");
  simulator = &stepped;
  session->serve(*this);
}

Description Ns3Bridge::init(const Context& context) {
  if (build) build(context);
  settings.checkAtStart();
  for (std::string& warning : settings.takeWarnings()) warn(std::move(warning));
  if (ns3::RngSeedManager::GetRun() != givenRunNumber) {
    warn("the program sets its own RngRun, so the scenario's seed has no effect on it");
  }
  return NetworkSimulator::init(context);
}

Ns3Bridge::Clock Ns3Bridge::clockUnitsPerSecond() const { return ns3::Seconds(1).GetTimeStep(); }

std::optional<Ns3Bridge::Clock> Ns3Bridge::nextEventTime() const {
  if (drainedAt || VisibleQueue::latest->IsEmpty()) return std::nullopt;
  return VisibleQueue::latest->PeekNext().key.m_ts;
}

bool Ns3Bridge::runNextEvent() { return simulator->Step(); }

void Ns3Bridge::idleUntil(Clock time) {
  if (drainedAt) return;
  ns3::Simulator::Schedule(ns3::TimeStep(time) - ns3::Simulator::Now(), [] {});
  simulator->Step();
}

std::string Ns3Bridge::adviceOnEarlyEnd() const {
  return "Give the program's Simulator::Stop a later time, or lower `stop`.";
}

void Ns3Bridge::beforeStatistics(Clock time) {
  for (const auto& action : std::exchange(actionsAfterDrain, {})) action();
  if (!drains || drainedAt) return;
  drainedAt = time;
  statistics.freeze();
  // The queue empties long before, unless a protocol has a timer that never rests.
  const auto patience = static_cast<std::uint64_t>(time + ns3::Hours(1).GetTimeStep());
  const VisibleQueue& queue = *VisibleQueue::latest;
  while (!queue.IsEmpty() && queue.PeekNext().key.m_ts <= patience) simulator->Step();
}

void Ns3Bridge::beforeClose() {
  if (ns3::Simulator::GetEventCount() == 0) return;  // The scenario was only checked, or refused.
  std::uint64_t lost = 0, flows = 0;
  std::string first;
  for (const auto& [name, losses] : connections) {
    if (losses() == 0) continue;
    lost += losses();
    if (flows++ == 0) first = name;
  }
  if (lost > 0) {
    warn("values lost as TCP gave up its connection: " + std::to_string(lost) + ", on \"" + first + "\"" +
         (flows > 1 ? " and " + std::to_string(flows - 1) + " more" : "") +
         ". The parameters ns3::TcpSocket::DataRetries and ns3::TcpSocket::ConnCount say how often it tries.");
  }
  settings.checkAtEnd();
  for (std::string& warning : settings.takeWarnings()) warn(std::move(warning));
  if (onClose) onClose();
}

}  // namespace simgate
