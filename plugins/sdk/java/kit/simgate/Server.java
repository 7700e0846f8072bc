package simgate;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import simgate.devs.Request;
import simgate.devs.Response;

/** The socket, and the life of the JVM. */
final class Server {
  /** How long a busy model or a shutdown hook may keep the JVM once the run is over. */
  private static final long GRACE_MILLISECONDS = 1500;

  private final SocketChannel socket;
  /** An empty item says that the host has gone. */
  private final BlockingQueue<Optional<Request>> requests = new LinkedBlockingQueue<>();

  private Server(SocketChannel socket) {
    this.socket = socket;
  }

  static void serve(Plugin plugin) {
    String path = System.getenv("SIMGATE_SOCKET");
    if (path == null) {
      System.err.println("This is a simgate plugin. Name it in a scenario, with `plugin: process` and `command`.");
      exit(2);
    }
    try {
      new Server(SocketChannel.open(UnixDomainSocketAddress.of(path))).answerAll(new Session(plugin));
      exit(0);
    } catch (Exception | Error fault) {
      fault.printStackTrace();
      exit(1);
    }
  }

  private void answerAll(Session session) throws Exception {
    // Reading has a thread of its own, to notice that the host has gone even while the model is busy.
    startDaemon("simgate-reader", this::readAll);
    while (!session.isClosed()) {
      Optional<Request> request = requests.take();
      if (request.isPresent()) {
        write(session.answer(request.get()));
      } else {
        session.close();
      }
    }
  }

  private void readAll() {
    var input = new BufferedInputStream(Channels.newInputStream(socket));
    try {
      for (var next = Request.parseDelimitedFrom(input); next != null; next = Request.parseDelimitedFrom(input)) {
        requests.add(Optional.of(next));
      }
    } catch (IOException broken) {
      System.err.println("Cannot read from simgate: " + broken.getMessage());
    } finally {
      requests.add(Optional.empty());
      haltAfterGrace(0);
    }
  }

  private void write(Response response) {
    try {
      // Not through Channels.newOutputStream: in Java 17 that waits for the lock that the reader holds.
      var frame = new ByteArrayOutputStream();
      response.writeDelimitedTo(frame);
      socket.write(ByteBuffer.wrap(frame.toByteArray()));
    } catch (IOException hostHasGone) {
      requests.add(Optional.empty());
    }
  }

  private static void exit(int status) {
    haltAfterGrace(status);
    System.exit(status);
  }

  private static void haltAfterGrace(int status) {
    startDaemon("simgate-halt", () -> {
      try {
        Thread.sleep(GRACE_MILLISECONDS);
      } catch (InterruptedException interrupted) {
        Thread.currentThread().interrupt();
      }
      Runtime.getRuntime().halt(status);
    });
  }

  private static void startDaemon(String name, Runnable task) {
    var thread = new Thread(task, name);
    thread.setDaemon(true);
    thread.start();
  }
}
