#include "bridge.h"
#include "gateway.h"

using namespace omnetpp;

namespace simgate {

/// Lets simgate keep the time. With no simgate, it is the sequential scheduler.
class Scheduler : public cSequentialScheduler {
 public:
  cEvent* takeNextEvent() override {
    if (Session::isHosted()) bridge.run();
    return cSequentialScheduler::takeNextEvent();
  }

 protected:
  void lifecycleEvent(SimulationLifecycleEventType type, cObject* details) override {
    cSequentialScheduler::lifecycleEvent(type, details);
    if (type == LF_POST_NETWORK_SETUP) addGateways();
    if (type == LF_PRE_NETWORK_INITIALIZE) bindGateways();
    if (type == LF_ON_SIMULATION_ERROR) bridge.noteSimulationError();
  }

 private:
  void addGateways() const {
    // It is spelt as a parameter, since a model on its own would refuse a configuration option of ours.
    const std::string network = sim->getSystemModule()->getFullPath();
    const char* names = getEnvir()->getConfigEx()->getParameterValue(network.c_str(), "simgateGateways", false);
    for (const std::string& name : cStringTokenizer(names ? names : "", " \t,\"").asVector()) {
      cModule* gateway = cModuleType::get("simgate.Gateway")->create(name.c_str(), sim->getSystemModule());
      gateway->finalizeParameters();
      gateway->buildInside();
    }
  }

  /// Before any module's initialize(), which may emit signals.
  void bindGateways() const {
    for (int id = 0; id <= sim->getLastComponentId(); id++) {
      if (auto* gateway = dynamic_cast<Gateway*>(sim->getModule(id))) gateway->bind();
    }
  }

  // Connects before the network is built, so that a long set-up does not look like a failure to connect.
  OmnetppBridge& bridge = OmnetppBridge::instance();
};

Register_Class(Scheduler);

}  // namespace simgate
