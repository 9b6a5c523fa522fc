package dev.gemel.connectors.internal.http;

import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import java.util.concurrent.Semaphore;

/** Lets in so many requests of one kind at a time, and turns the rest away at once. */
final class ConcurrencyLimiter {
  private final Semaphore places;
  private final String refusal;

  ConcurrencyLimiter(int most, String refusal) {
    places = new Semaphore(most);
    this.refusal = refusal;
  }

  Handler around(Handler handler, Runnable refused) {
    return context -> {
      if (!places.tryAcquire()) {
        refused.run();
        throw new HttpResponseException(503, refusal + "; ask again in a moment");
      }
      try {
        handler.handle(context);
      } finally {
        places.release();
      }
    };
  }
}
