package simgate.netlogo;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;

/** Turns NetLogo's positions, which count characters of the Code tab or of an included file, into lines. */
record ModelFile(Path path) {
  /** The text of a Code tab, and the line of its file where it begins. */
  private record Code(String text, int firstLine) {}

  /**
   * Gives "FILE:LINE". `included` is empty for the Code tab. NetLogo says the same of code from the scenario, so a
   * position counts only if `token` stands there.
   */
  Optional<String> locate(String included, int position, String token) {
    Path file = resolve(included);
    try {
      Code code = read(file);
      if (!code.text().regionMatches(true, position, token, 0, token.length())) {
        return Optional.empty();
      }
      long linesBefore = code.text().chars().limit(position).filter(letter -> letter == '\n').count();
      return Optional.of(file.getFileName() + ":" + (code.firstLine() + linesBefore));
    } catch (IOException | XMLStreamException unreadable) {
      return Optional.empty();
    }
  }

  /** The code of an included file, or of the Code tab. Empty for code that is in no file, as a flow diagram's is. */
  String code(String included) {
    try {
      return read(resolve(included)).text();
    } catch (IOException | XMLStreamException unreadable) {
      return "";
    }
  }

  /** With line ends as NetLogo counts them. */
  static String text(Path file) throws IOException {
    return new String(Files.readAllBytes(file), StandardCharsets.UTF_8).replaceAll("\r\n?", "\n");
  }

  private Path resolve(String included) {
    return included == null || included.isEmpty() ? path : path.resolveSibling(included);
  }

  private static Code read(Path file) throws IOException, XMLStreamException {
    String text = text(file);
    if (!file.toString().matches(".*\\.nlogox(3d)?")) {
      return new Code(text.split("@#\\$#@#\\$#@", 2)[0], 1);
    }
    var factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    var xml = factory.createXMLStreamReader(new StringReader(text));
    while (xml.hasNext()) {
      xml.next();
      if (xml.isStartElement() && xml.getLocalName().equals("code")) {
        int line = xml.getLocation().getLineNumber();
        return new Code(xml.getElementText(), line);
      }
    }
    throw new XMLStreamException("the model has no code");
  }
}
