package simgate;

import java.util.Collection;
import simgate.devs.Port;
import simgate.devs.Version;

/** A model's ports and promises: {@code new Description().input("in").output("out").lookahead(1)}. */
public final class Description {
  private final simgate.devs.Description.Builder message =
      simgate.devs.Description.newBuilder().setVersion(Version.VERSION_CURRENT_VALUE).setCanRunAhead(true);

  /** An input that takes any value. */
  public Description input(String name) {
    return input(name, "", "");
  }

  /** The type is boolean, number, integer, string, bytes, list, record or signal. Type and unit may be empty. */
  public Description input(String name, String type, String unit) {
    message.addInputs(port(name, type, unit));
    return this;
  }

  public Description output(String name) {
    return output(name, "", "");
  }

  public Description output(String name, String type, String unit) {
    message.addOutputs(port(name, type, unit));
    return this;
  }

  /** Promises that an input at t causes no output before t + lookahead. 0 by default; may be infinite. */
  public Description lookahead(double lookahead) {
    message.setLookahead(lookahead);
    return this;
  }

  /** The host will not ask for the next time between an internal event and the inputs of the same microstep. */
  public Description confluent() {
    message.setConfluent(true);
    return this;
  }

  /** Asks for the scenario's waitForInputs: its event at a time comes after its inputs of that time. */
  public Description waitForInputs() {
    message.setWaitForInputs(true);
    return this;
  }

  /** Further names that could have been ports. The host uses them to suggest a spelling. */
  public Description variables(Collection<String> names) {
    message.addAllVariables(names);
    return this;
  }

  simgate.devs.Description encode() {
    return message.build();
  }

  private static Port port(String name, String type, String unit) {
    return Port.newBuilder().setName(name).setType(type).setUnit(unit).build();
  }
}
