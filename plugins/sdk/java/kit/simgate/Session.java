package simgate;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import simgate.devs.Call;
import simgate.devs.Failure;
import simgate.devs.Init;
import simgate.devs.Request;
import simgate.devs.Response;
import simgate.devs.RunAhead;
import simgate.devs.Version;

/** Turns the host's requests into calls on one plugin. */
final class Session {
  private final Plugin plugin;
  private final Queue<String> warnings = new ConcurrentLinkedQueue<>();
  private simgate.devs.Description description = simgate.devs.Description.getDefaultInstance();
  private WatchedParameters parameters = new WatchedParameters(Map.of());
  private double ticksPerUnit;
  private boolean hasRun;
  private boolean hasFailed;
  private boolean closed;

  Session(Plugin plugin) {
    this.plugin = plugin;
  }

  boolean isClosed() {
    return closed;
  }

  Response answer(Request request) {
    var response = Response.newBuilder();
    try {
      for (Call call : request.getCallsList()) {
        perform(call, response);
      }
    } catch (ModelException failure) {
      response.setFailure(failure.encode());
    } catch (Exception | Error fault) {
      response.setFailure(Failure.newBuilder().setMessage(fault.toString()).setTrace(modelTrace(fault)));
    }
    hasRun |= response.hasNextTime();
    hasFailed |= response.hasFailure();
    warnings.addAll(parameters.takeWarnings(closed && hasRun && !hasFailed));
    while (!warnings.isEmpty()) {
      response.addWarnings(warnings.remove());
    }
    return response.build();
  }

  void close() throws Exception {
    closed = true;
    plugin.close();
  }

  private void perform(Call call, Response.Builder response) throws Exception {
    switch (call.getCallCase()) {
      case INIT -> response.setDescription(init(call.getInit()));
      case GET_NEXT_INTERNAL_EVENT_TIME -> response.setNextTime(plugin.getNextInternalEventTime());
      case PROCESS_INTERNAL_EVENT -> plugin.processInternalEvent(call.getProcessInternalEvent().getTime());
      case GET_OUTPUT_EVENT -> collect(call.getGetOutputEvent().getPortsList(), response);
      case PROCESS_EXTERNAL_EVENT -> {
        var event = call.getProcessExternalEvent();
        String port = description.getInputs(event.getPort()).getName();
        plugin.processExternalEvent(Values.decode(event.getValue()), event.getTime(), port);
      }
      case RUN_AHEAD -> runAhead(call.getRunAhead(), response);
      case CLOSE -> close();
      default -> throw new ModelException("the host made a call that this Java kit does not know");
    }
  }

  private simgate.devs.Description init(Init init) throws Exception {
    int version = Version.VERSION_CURRENT_VALUE;
    if (init.getVersion() != version) {
      throw new ModelException("the host speaks protocol version " + init.getVersion() + ", the Java kit " + version)
          .hint("Build the plugin with the kit of this simgate.");
    }
    ticksPerUnit = init.getTicksPerUnit();
    parameters = new WatchedParameters(Values.decode(init.getParameters()));
    description = plugin.init(new Context(init, parameters, warnings::add)).encode();
    return description;
  }

  /** Returns whether the last internal event emitted on any of these ports. */
  private boolean collect(List<Integer> ports, Response.Builder response) throws Exception {
    int before = response.getOutputsCount();
    for (int port : ports) {
      for (Object output : plugin.getOutputEvents(description.getOutputs(port).getName())) {
        var value = Values.encode(output);
        response.addOutputsBuilder().setPort(port).setValue(value);
      }
    }
    return response.getOutputsCount() > before;
  }

  /** The steps are those of RunAhead in devs.proto. */
  private void runAhead(RunAhead call, Response.Builder response) throws Exception {
    var progress = response.getProgressBuilder();
    while (progress.getEvents() < Integer.toUnsignedLong(call.getMaxEvents())) {
      double tick = Math.floor(plugin.getNextInternalEventTime() * ticksPerUnit + 0.5);
      boolean isFirst = progress.getEvents() == 0;
      // Written so that a time that is not a number stops too: the host then finds it, and names the fault.
      if (!(tick < call.getLimitTick()) || !isFirst && tick < progress.getLastTick()) {
        return;
      }
      progress.setEventsAtLastTick(!isFirst && tick == progress.getLastTick() ? progress.getEventsAtLastTick() + 1 : 1);
      progress.setEvents(progress.getEvents() + 1).setLastTick((long) tick);
      plugin.processInternalEvent(tick / ticksPerUnit);
      if (collect(call.getPortsList(), response)) {
        return;
      }
    }
  }

  /** The stack trace, less the kit's own frames. */
  private static String modelTrace(Throwable fault) {
    var text = new StringWriter();
    fault.printStackTrace(new PrintWriter(text));
    return text.toString().replaceAll("\\tat simgate\\.(Session|Server|Plugin)\\..*\\R", "").stripTrailing();
  }
}
