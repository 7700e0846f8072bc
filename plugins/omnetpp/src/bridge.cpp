#include "bridge.h"

#include <csignal>

using namespace omnetpp;

namespace simgate {

OmnetppBridge& OmnetppBridge::instance() {
  static OmnetppBridge bridge;
  return bridge;
}

OmnetppBridge::OmnetppBridge() {
  if (Session::isHosted()) session.emplace();
}

void OmnetppBridge::run() {
  // Cmdenv's handlers only set a flag for its own event loop, which waits for this call.
  std::signal(SIGINT, SIG_DFL);
  std::signal(SIGTERM, SIG_DFL);
  session->serve(*this);
  if (ending) std::rethrow_exception(ending);
  throw cTerminationException("simgate ended the run");
}

void OmnetppBridge::noteSimulationError() {
  if (session && !failed) session->failClosing("OMNeT++ failed while it finished the run; its log has the error");
}

OmnetppBridge::Clock OmnetppBridge::clockUnitsPerSecond() const { return SimTime::getScale(); }

std::optional<OmnetppBridge::Clock> OmnetppBridge::nextEventTime() const {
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
    throw Error(error.getFormattedMessage());
  }
}

void OmnetppBridge::idleUntil(Clock time) { getSimulation()->setSimTime(SimTime::fromRaw(time)); }

}  // namespace simgate
