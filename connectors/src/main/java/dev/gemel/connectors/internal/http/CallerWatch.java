package dev.gemel.connectors.internal.http;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.BufferUtil;

/**
 * Interrupts the work for a request whose connection has closed. The server itself looks only when
 * it writes.
 */
final class CallerWatch {
  private static final long EVERY_MS = 250;
  private static final int CLIENT_CLOSED = 499;
  private static final ScheduledExecutorService TIMER =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work, "caller-watch");
            thread.setDaemon(true);
            return thread;
          });

  private final Thread worker = Thread.currentThread();
  private final EndPoint connection;
  private boolean over;
  private boolean gone;
  private boolean readAhead;

  private CallerWatch(EndPoint connection) {
    this.connection = connection;
  }

  /** The request's body must have been read. */
  static <T> T during(Context context, Supplier<T> work) {
    CallerWatch watch =
        new CallerWatch(
            ServletContextRequest.getServletContextRequest(context.req())
                .getConnectionMetaData()
                .getConnection()
                .getEndPoint());
    Future<?> looking =
        TIMER.scheduleWithFixedDelay(watch::look, EVERY_MS, EVERY_MS, TimeUnit.MILLISECONDS);
    try {
      return work.get();
    } catch (CancellationException e) {
      throw new HttpResponseException(CLIENT_CLOSED, "the caller has gone");
    } finally {
      looking.cancel(false);
      watch.end(context);
    }
  }

  private synchronized void look() {
    if (over || readAhead) {
      return;
    }
    ByteBuffer next = BufferUtil.allocate(1);
    try {
      int count = connection.fill(next);
      readAhead = count > 0;
      gone = count < 0;
    } catch (IOException e) {
      gone = true;
    }
    if (gone) {
      worker.interrupt();
    }
  }

  private synchronized void end(Context context) {
    over = true;
    if (gone) {
      Thread.interrupted();
    } else if (readAhead) {
      // A byte of a pipelined request is spent, so the client must send that one again.
      context.header("Connection", "close");
    }
  }
}
