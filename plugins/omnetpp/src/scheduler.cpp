#include "bridge.h"
#include "gateway.h"
#include "paths.h"

using namespace omnetpp;

namespace simgate {

/// Lets simgate keep the time. With no simgate, it is the sequential scheduler.
class Scheduler : public cSequentialScheduler, private cListener {
 public:
  cEvent* takeNextEvent() override {
    if (Session::isHosted()) bridge.run();
    return cSequentialScheduler::takeNextEvent();
  }

 protected:
  void lifecycleEvent(SimulationLifecycleEventType type, cObject* details) override {
    cSequentialScheduler::lifecycleEvent(type, details);
    if (type == LF_POST_NETWORK_SETUP) addGateways();
    if (type == LF_PRE_NETWORK_INITIALIZE) {
      bindGateways(*sim->getSystemModule());
      sim->getSystemModule()->subscribe(POST_MODEL_CHANGE, this);
    }
    if (type == LF_ON_SIMULATION_ERROR) bridge.noteSimulationError();
  }

 private:
  void addGateways() const {
    for (const std::string& name : cStringTokenizer(networkSetting("simgateGateways").c_str(), " \t,").asVector()) {
      cModule* gateway = cModuleType::get("simgate.Gateway")->create(name.c_str(), sim->getSystemModule());
      gateway->finalizeParameters();
      gateway->buildInside();
    }
  }

  /// Before any module's initialize(), which may emit signals.
  static void bindGateways(cModule& module) {
    forEachComponent(module, [](cComponent& component) {
      if (auto* gateway = dynamic_cast<Gateway*>(&component)) gateway->bind();
    });
  }

  using cListener::receiveSignal;
  void receiveSignal(cComponent*, simsignal_t, cObject* change, cObject*) override {
    if (const auto* built = dynamic_cast<cPostModuleBuildNotification*>(change)) {
      // A gateway on its own may not be connected yet, and a part's neighbours may not be built.
      cModule& module = *built->module;
      if (!module.isSimple() && module.getParentModule()->initialized()) bindGateways(module);
    } else if (const auto* ready = dynamic_cast<cPostComponentInitializeNotification*>(change)) {
      bridge.unusedSettings.note(*ready->component);
    }
  }

  OmnetppBridge& bridge = OmnetppBridge::instance();
};

Register_Class(Scheduler);

}  // namespace simgate
