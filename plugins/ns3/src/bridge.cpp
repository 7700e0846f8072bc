#include "bridge.h"

#include <ns3/default-simulator-impl.h>
#include <ns3/global-value.h>
#include <ns3/map-scheduler.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/string.h>

#include <iostream>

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

// Made before main(): ns-3 picks its simulator at first use, and a long set-up must not look like a failure to connect.
[[maybe_unused]] static const Ns3Bridge& bridgeBeforeMain = Ns3Bridge::instance();

Ns3Bridge& Ns3Bridge::instance() {
  static Ns3Bridge bridge;
  return bridge;
}

Ns3Bridge::Ns3Bridge() : givenRunNumber(ns3::RngSeedManager::GetRun()) {
  if (!Session::isHosted()) return;
  session.emplace();
  ns3::GlobalValue::Bind("SimulatorImplementationType", ns3::StringValue(SteppedSimulator::GetTypeId().GetName()));
}

Ns3Bridge::~Ns3Bridge() {
  if (session && !simulator) std::cerr << "simgate: the program ended before it came to Simulator::Run()\n";
}

void Ns3Bridge::bindInput(const std::string& port, std::uint32_t context, std::function<void(const Value&)> handler) {
  if (session && !ns3::DynamicCast<SteppedSimulator>(ns3::Simulator::GetImplementation())) {
    throw Error("simgate keeps the time, so the program must leave SimulatorImplementationType alone");
  }
  declareInput(port, [context, handler = std::move(handler)](const Value& value, Clock time) {
    const ns3::Time delay = ns3::TimeStep(time) - ns3::Simulator::Now();
    ns3::Simulator::ScheduleWithContext(context, delay, [handler, value] { handler(value); });
  });
}

void Ns3Bridge::run(SteppedSimulator& stepped) {
  if (simulator) return session->failClosing("the program calls Simulator::Run() more than once");
  simulator = &stepped;
  session->serve(*this);
}

Description Ns3Bridge::init(const Context& context) {
  if (build) build(context.parameters);
  if (ns3::RngSeedManager::GetRun() != givenRunNumber) {
    warn("the program sets its own RngRun, so the scenario's seed has no effect on it");
  }
  return NetworkSimulator::init(context);
}

Ns3Bridge::Clock Ns3Bridge::clockUnitsPerSecond() const { return ns3::Seconds(1).GetTimeStep(); }

std::optional<Ns3Bridge::Clock> Ns3Bridge::nextEventTime() const {
  if (VisibleQueue::latest->IsEmpty()) return std::nullopt;
  return VisibleQueue::latest->PeekNext().key.m_ts;
}

bool Ns3Bridge::runNextEvent() { return simulator->Step(); }

void Ns3Bridge::idleUntil(Clock time) {
  ns3::Simulator::Schedule(ns3::TimeStep(time) - ns3::Simulator::Now(), [] {});
  simulator->Step();
}

}  // namespace simgate
