package simgate.netlogo;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Hints for misspelt names. */
final class Spelling {
  private Spelling() {}

  /** Asks whether the nearest valid name was meant. Empty if there is none. */
  static String suggest(String name, Collection<String> validNames) {
    String wanted = name.toLowerCase(Locale.ROOT);
    return validNames.stream()
        .min(Comparator.comparingInt(valid -> editDistance(wanted, valid)))
        .map(nearest -> "Did you mean \"" + nearest + "\"?")
        .orElse("");
  }

  private static int editDistance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (char letter : from.toCharArray()) {
      int diagonal = row[0]++;
      for (int at = 1; at < row.length; at++) {
        int replaced = diagonal + (letter == to.charAt(at - 1) ? 0 : 1);
        diagonal = row[at];
        row[at] = Math.min(replaced, Math.min(row[at], row[at - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
