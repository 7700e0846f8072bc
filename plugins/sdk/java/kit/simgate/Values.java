package simgate;

import com.google.protobuf.ByteString;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import simgate.devs.Value;

/** Converts between the protocol's values and plain Java objects. */
final class Values {
  /** The host's limit. It also catches a list that contains itself. */
  private static final int MAX_DEPTH = 30;

  private Values() {}

  static Object decode(Value value) {
    return switch (value.getKindCase()) {
      case BOOLEAN -> value.getBoolean();
      case NUMBER -> value.getNumber();
      case INTEGER -> value.getInteger();
      case TEXT -> value.getText();
      case BYTES -> value.getBytes().toByteArray();
      case LIST -> decode(value.getList());
      case RECORD -> decode(value.getRecord());
      default -> throw new ModelException("the host sent a value of no known kind");
    };
  }

  static Map<String, Object> decode(simgate.devs.Record message) {
    var fields = new LinkedHashMap<String, Object>();
    message.getFieldsList().forEach(field -> fields.put(field.getName(), decode(field.getValue())));
    return fields;
  }

  private static List<Object> decode(simgate.devs.List message) {
    var items = new ArrayList<Object>(message.getItemsCount());
    message.getItemsList().forEach(item -> items.add(decode(item)));
    return items;
  }

  static Value encode(Object object) {
    return encode(object, 0).build();
  }

  private static Value.Builder encode(Object object, int depth) {
    var value = Value.newBuilder();
    if (object instanceof Boolean flag) {
      return value.setBoolean(flag);
    } else if (object instanceof Long integer) {
      return value.setInteger(integer);
    } else if (fitsDouble(object)) {
      return value.setNumber(((Number) object).doubleValue());
    } else if (object instanceof CharSequence text) {
      return value.setText(text.toString());
    } else if (object instanceof byte[] bytes) {
      return value.setBytes(ByteString.copyFrom(bytes));
    }
    if (depth >= MAX_DEPTH) {
      throw new ModelException("a value contains itself or is nested more than " + MAX_DEPTH + " deep");
    }
    if (object instanceof Map<?, ?> map) {
      var fields = simgate.devs.Record.newBuilder();
      map.forEach((name, item) -> fields.addFieldsBuilder().setName(name.toString()).setValue(encode(item, depth + 1)));
      return value.setRecord(fields);
    }
    var list = simgate.devs.List.newBuilder();
    itemsOf(object).forEach(item -> list.addItems(encode(item, depth + 1)));
    return value.setList(list);
  }

  private static boolean fitsDouble(Object object) {
    return object instanceof Double
        || object instanceof Integer
        || object instanceof Float
        || object instanceof Short
        || object instanceof Byte;
  }

  private static Collection<?> itemsOf(Object object) {
    if (object instanceof Collection<?> items) {
      return items;
    }
    if (object != null && object.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(object)).mapToObj(index -> Array.get(object, index)).toList();
    }
    String what = object == null ? "null" : "a " + object.getClass().getName();
    throw new ModelException(what + " cannot travel on a link")
        .hint("Values are Booleans, Doubles, Integers, Longs, Strings, byte arrays, and Lists and Maps of those.");
  }
}
