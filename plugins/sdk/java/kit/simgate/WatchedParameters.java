package simgate;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A model's parameters, which know those that it never looks at, as it would one that is misspelt. */
final class WatchedParameters extends AbstractMap<String, Object> {
  private static final double LEAST_LIKENESS = 0.7;

  private final Map<String, Object> given;
  private final Set<String> unread;
  private final Set<String> missed = new TreeSet<>();
  private boolean hasNewMiss;

  WatchedParameters(Map<String, Object> given) {
    this.given = given;
    this.unread = new TreeSet<>(given.keySet());
  }

  @Override
  public synchronized boolean containsKey(Object name) {
    boolean isGiven = given.containsKey(name);
    unread.remove(String.valueOf(name));
    hasNewMiss |= !isGiven && missed.add(String.valueOf(name));
    return isGiven;
  }

  @Override
  public Object get(Object name) {
    return containsKey(name) ? given.get(name) : null;
  }

  @Override
  public Object remove(Object name) {
    return containsKey(name) ? given.remove(name) : null;
  }

  @Override
  public Object put(String name, Object value) {
    return given.put(name, value);
  }

  @Override
  public int size() {
    return given.size();
  }

  /** Whatever goes through all of them reads all of them. */
  @Override
  public synchronized Set<Entry<String, Object>> entrySet() {
    unread.clear();
    return given.entrySet();
  }

  /** A model may yet read a parameter, so only a near miss is told before the end. */
  synchronized List<String> takeWarnings(boolean hasEnded) {
    if (!hasNewMiss && !hasEnded) {
      return List.of();
    }
    hasNewMiss = false;
    var warnings = new ArrayList<String>();
    for (String name : List.copyOf(unread)) {
      var meant = missed.stream().filter(other -> likeness(name, other) >= LEAST_LIKENESS).findFirst();
      if (meant.isPresent() || hasEnded) {
        unread.remove(name);
        String hint = meant.map(other -> ". Did you mean \"" + other + "\"?").orElse("");
        warnings.add("it does not read the parameter \"" + name + "\"" + hint);
      }
    }
    return warnings;
  }

  /** The share of their letters that two names have in the same order. */
  private static double likeness(String first, String second) {
    char[] letters = second.toLowerCase(Locale.ROOT).toCharArray();
    int[] common = new int[letters.length + 1];
    for (char letter : first.toLowerCase(Locale.ROOT).toCharArray()) {
      int[] before = common.clone();
      for (int i = 0; i < letters.length; i++) {
        common[i + 1] = letter == letters[i] ? before[i] + 1 : Math.max(before[i + 1], common[i]);
      }
    }
    return 2.0 * common[letters.length] / (first.length() + second.length());
  }
}
