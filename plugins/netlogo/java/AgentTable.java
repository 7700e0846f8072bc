package simgate.netlogo;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.nlogo.agent.Agent;
import org.nlogo.agent.AgentSet;
import org.nlogo.agent.Link;
import org.nlogo.agent.Patch;
import org.nlogo.agent.Turtle;
import org.nlogo.api.Dump;
import org.nlogo.core.LogoList;
import org.nlogo.core.Nobody$;
import simgate.ModelException;

/** Agents as a record each, in the order of `sort`: a list of them, or a record of them if the entry has `name`. */
final class AgentTable implements Supplier<Object> {
  private final Setting entry;
  private final List<Setting> fields;
  /** Gives a list for each agent: itself, its name, and then its fields. */
  private final Supplier<Object> rows;

  AgentTable(Model model, Setting entry, Setting agents) {
    this.entry = entry;
    fields = entry.get("fields").isGiven() ? entry.get("fields").children() : List.of();
    var columns = new ArrayList<>(fields);
    columns.add(0, entry.get("name").isGiven() ? entry.get("name") : new Setting("0", entry.key()));
    var code = new StringBuilder();
    // Each part is compiled alone first, so that an error names its own key.
    model.rawReporter(agents);
    for (Setting column : columns) {
      model.rawReporter(new Setting("[ " + column.text() + "\n] of (" + agents.text() + "\n)", column.key()));
      code.append(" (").append(column.text()).append("\n)");
    }
    String row = "[ simgate-agent -> [ (list self" + code + ") ] of simgate-agent ]";
    rows = model.rawReporter(new Setting("map " + row + " sort (" + agents.text() + "\n)", agents.key()));
  }

  @Override
  public Object get() {
    var named = new LinkedHashMap<String, Object>();
    var listed = new ArrayList<Object>();
    for (Object item : ((LogoList) rows.get()).toJava()) {
      var row = (LogoList) item;
      Map<String, Object> cells = fields.isEmpty() ? variablesOf((Agent) row.get(0)) : fieldsIn(row);
      if (!entry.get("name").isGiven()) {
        listed.add(cells);
      } else if (named.put(Dump.logoObject(row.get(1)), cells) != null) {
        throw new ModelException(entry.label() + ": two agents have the name " + Dump.logoObject(row.get(1)));
      }
    }
    return entry.get("name").isGiven() ? named : listed;
  }

  private Map<String, Object> fieldsIn(LogoList row) {
    var cells = new LinkedHashMap<String, Object>();
    for (int at = 0; at < fields.size(); at++) {
      cells.put(fields.get(at).name(), toCell(row.get(at + 2)));
    }
    return cells;
  }

  private static Map<String, Object> variablesOf(Agent agent) {
    var cells = new LinkedHashMap<String, Object>();
    for (int at = 0; at < agent.variables().length; at++) {
      cells.put(agent.variableName(at).toLowerCase(Locale.ROOT), toCell(agent.getVariable(at)));
    }
    return cells;
  }

  /** Any variable has a cell, so that one which holds an agent or a table does not refuse the rest. */
  private static Object toCell(Object value) {
    if (value instanceof Double || value instanceof Boolean || value instanceof String) {
      return value;
    } else if (value instanceof LogoList list) {
      var items = new ArrayList<Object>();
      list.toJava().forEach(item -> items.add(toCell(item)));
      return items;
    } else if (value instanceof Agent agent && agent.id() == -1 || value == Nobody$.MODULE$) {
      return "nobody";
    } else if (value instanceof Turtle turtle) {
      return (double) turtle.id();
    } else if (value instanceof Patch patch) {
      int axes = patch.variableName(2).equals("PZCOR") ? 3 : 2;
      return IntStream.range(0, axes).mapToObj(patch::getVariable).toList();
    } else if (value instanceof Link link) {
      return List.of(toCell(link.end1()), toCell(link.end2()));
    } else if (value instanceof AgentSet agents) {
      return agents.printName() == null ? toCell(agents.toLogoList()) : agents.printName().toLowerCase(Locale.ROOT);
    }
    return Dump.logoObject(value);
  }
}
