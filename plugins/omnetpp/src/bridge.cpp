#include "bridge.h"

#include <csignal>
#include <memory>

#include "late_ports.h"

using namespace omnetpp;

namespace simgate {
namespace {

class Action : public cEvent {
 public:
  explicit Action(std::function<void()> action) : cEvent("simgate input"), action(std::move(action)) {}

  Action* dup() const override { return new Action(action); }
  cObject* getTargetObject() const override { return nullptr; }
  void execute() override {
    const std::unique_ptr<Action> self(this);
    action();
  }

 private:
  std::function<void()> action;
};

}  // namespace

// It connects before the NED files are read, so that a long set-up does not look like a failure to connect.
EXECUTE_ON_STARTUP(OmnetppBridge::instance());
EXECUTE_ON_SHUTDOWN(OmnetppBridge::instance().reportFailedSetUp());

OmnetppBridge& OmnetppBridge::instance() {
  static OmnetppBridge bridge;
  return bridge;
}

OmnetppBridge::OmnetppBridge() {
  if (!Session::isHosted()) return;
  session.emplace();
  setUpErrors.emplace();
}

void OmnetppBridge::run() {
  // Cmdenv's handlers only set a flag for its own event loop, which waits for this call.
  std::signal(SIGINT, SIG_DFL);
  std::signal(SIGTERM, SIG_DFL);
  setUpErrors.reset();
  session->serve(*this);
  if (ending) std::rethrow_exception(ending);
  throw cTerminationException("simgate ended the run");
}

void OmnetppBridge::noteSimulationError() {
  if (!session || setUpErrors || failed) return;
  session->failClosing("OMNeT++ failed while it finished the run; its log has the error");
}

void OmnetppBridge::reportFailedSetUp() {
  if (setUpErrors) session->serve(*this);
}

Description OmnetppBridge::init(const Context& context) {
  if (setUpErrors) throw InputError("OMNeT++ cannot set up the network: " + setUpErrors->text(), {"ini"});
  unusedSettings.watch(context.parameters.asRecord());
  nodes.offerPorts(context);
  ports.finishDeclaring(context);
  return NetworkSimulator::init(context);
}

void OmnetppBridge::schedule(Clock time, short priority, std::function<void()> action) {
  auto* event = new Action([this, action = std::move(action)] {
    try {
      action();
    } catch (const Error&) {
      actionError = std::current_exception();
      throw;
    }
  });
  event->setArrivalTime(SimTime::fromRaw(time));
  event->setSchedulingPriority(priority);
  getSimulation()->insertEvent(event);
}

OmnetppBridge::Clock OmnetppBridge::clockUnitsPerSecond() const { return SimTime::getScale(); }

std::optional<OmnetppBridge::Clock> OmnetppBridge::nextEventTime() const {
  hasRun = true;
  cFutureEventSet* events = getSimulation()->getFES();
  while (!events->isEmpty() && events->peekFirst()->isStale()) delete events->removeFirst();
  if (events->isEmpty()) return std::nullopt;
  return events->peekFirst()->getArrivalTime().raw();
}

bool OmnetppBridge::runNextEvent() {
  try {
    getSimulation()->executeEvent(getSimulation()->getFES()->removeFirst());
    internal::cLogProxy::flushLastLine();
    return true;
  } catch (const cTerminationException&) {
    ending = std::current_exception();
    return false;
  } catch (const cException& error) {
    ending = std::current_exception();
    failed = true;
    if (actionError) std::rethrow_exception(actionError);
    throw Error(error.getFormattedMessage());
  }
}

void OmnetppBridge::idleUntil(Clock time) { getSimulation()->setSimTime(SimTime::fromRaw(time)); }

std::string OmnetppBridge::adviceOnEarlyEnd() const {
  return "Raise sim-time-limit, in the ini file or under `parameters`, or lower `stop`.";
}

void OmnetppBridge::beforeClose() {
  // Until the run, nothing shows what later modules will use.
  if (failed || (!hasRun && networkMayGrow())) return;
  ports.warnOfUnbound();
  nodes.warnOfLosses();
  for (const std::string& key : unusedSettings.keys()) {
    warn("the parameter \"" + key + "\" had no effect: it matches nothing, or NED or another entry sets the value");
  }
}

}  // namespace simgate
