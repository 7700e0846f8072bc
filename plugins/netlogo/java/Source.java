package simgate.netlogo;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Tells which names a piece of code reads, in itself or in the procedures that it calls. */
final class Source {
  private static final Pattern TOKEN = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|;.*|[^\\s\\[\\](){},;\"]+");

  private final Map<String, List<String>> procedures = new HashMap<>();

  /** The texts are the Code tab and the files that it includes. */
  Source(List<String> texts) {
    for (String text : texts) {
      List<String> words = wordsOf(text);
      int start = -1;
      for (int at = 0; at < words.size(); at++) {
        if (start < 0 && words.get(at).matches("to(-report)?")) {
          start = at + 1;
        } else if (start >= 0 && at > start && words.get(at).equals("end")) {
          procedures.put(words.get(start), words.subList(start + 1, at));
          start = -1;
        }
      }
    }
  }

  /** In lower case, and with primitives among them. */
  Set<String> namesReadBy(String code) {
    var names = new HashSet<String>();
    var pending = new ArrayDeque<>(List.of(wordsOf(code)));
    while (!pending.isEmpty()) {
      String previous = "";
      for (String word : pending.remove()) {
        if (!previous.equals("set") && names.add(word) && procedures.containsKey(word)) {
          pending.add(procedures.get(word));
        }
        previous = word;
      }
    }
    return names;
  }

  static List<String> wordsOf(String code) {
    return TOKEN.matcher(code.toLowerCase(Locale.ROOT)).results()
        .map(MatchResult::group)
        .filter(token -> !token.startsWith("\"") && !token.startsWith(";"))
        .toList();
  }
}
