package simgate.netlogo;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import simgate.ModelException;

/** A part of the model's entry, with the key that errors about it name. index.ts has checked its shape. */
record Setting(Object value, List<String> key) {
  Setting(Map<String, Object> entry) {
    this(entry, List.of());
  }

  Setting get(String name) {
    return child(name, ((Map<?, ?>) value).get(name));
  }

  /** The entry that a port has when the scenario uses a name of the model's without declaring it. */
  Setting implied(String name, String mainKey, Object content) {
    return child(name, Map.of(mainKey, content));
  }

  List<Setting> children() {
    return ((Map<?, ?>) value).keySet().stream().map(name -> get((String) name)).toList();
  }

  String name() {
    return key.get(key.size() - 1);
  }

  /** Such as "go" or "outputs.sheep". */
  String label() {
    return String.join(".", key.subList(0, Math.min(2, key.size())));
  }

  boolean isGiven() {
    return value != null;
  }

  String text() {
    return isGiven() ? (String) value : "";
  }

  double number(double fallback) {
    return isGiven() ? (Double) value : fallback;
  }

  int wholeNumber() {
    if (value instanceof Number number && number.doubleValue() == number.intValue()) {
      return number.intValue();
    }
    throw error(name() + " must be a whole number of 32 bits");
  }

  ModelException error(String message) {
    return ModelException.badInput(message, key.toArray(String[]::new));
  }

  private Setting child(String name, Object content) {
    var path = new ArrayList<>(key);
    path.add(name);
    return new Setting(content, path);
  }
}
