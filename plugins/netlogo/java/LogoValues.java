package simgate.netlogo;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.nlogo.api.Dump;
import org.nlogo.core.ExtensionObject;
import org.nlogo.core.LogoList;
import simgate.ModelException;

/** Converts between the kit's values and NetLogo's. `label` says in an error whose value it is. */
final class LogoValues {
  private LogoValues() {}

  static Object toLogo(Object value, String label) {
    if (value instanceof Number number) {
      return toNumber(number, label);
    } else if (value instanceof List<?> items) {
      return LogoList.fromJava(items.stream().map(item -> toLogo(item, label)).toList());
    } else if (value instanceof Map<?, ?> fields) {
      // The form that table:from-list takes.
      return toLogo(fields.entrySet().stream().map(field -> List.of(field.getKey(), field.getValue())).toList(), label);
    } else if (value instanceof byte[] bytes) {
      return toLogo(IntStream.range(0, bytes.length).mapToObj(at -> Byte.toUnsignedInt(bytes[at])).toList(), label);
    }
    return value;
  }

  static Object fromLogo(Object value, String label) {
    if (value instanceof Double || value instanceof Boolean || value instanceof String) {
      return value;
    } else if (value instanceof LogoList list) {
      return IntStream.range(0, list.length()).mapToObj(at -> fromLogo(list.get(at), label)).toList();
    }
    String hint = value instanceof ExtensionObject
        ? "Report it as a list, with table:to-list or the like."
        : "Report numbers, text, booleans or lists: for agents, something like [who] of turtles."
            + " For a table of them, write { agents: turtles }.";
    throw new ModelException(label + ": " + Dump.typeName(value) + " values cannot travel on a link").hint(hint);
  }

  private static Double toNumber(Number number, String label) {
    double converted = number.doubleValue();
    boolean isRounded = number instanceof Long whole && new BigDecimal(converted).compareTo(new BigDecimal(whole)) != 0;
    if (isRounded || !Double.isFinite(converted)) {
      throw new ModelException(label + ": NetLogo has no number " + number)
          .hint("Its numbers are finite doubles. An operation on the link can replace or drop others.");
    }
    return converted;
  }
}
