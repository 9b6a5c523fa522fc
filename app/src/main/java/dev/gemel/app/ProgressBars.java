package dev.gemel.app;

import dev.gemel.twin.experiment.Lab;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** One progress bar at a time on standard error, if someone is watching. */
final class ProgressBars implements Lab.Progress, AutoCloseable {
  private @Nullable ProgressBar bar;

  @Override
  @SuppressWarnings("SystemConsoleNull") // On Java 17 and 25 it is null without a terminal.
  public Runnable begin(String stage, long steps) {
    if (System.console() == null) {
      return () -> {};
    }
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName("")
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .clearDisplayOnFinish()
              .build();
    }
    return bar.reset().maxHint(steps).setExtraMessage(stage)::step;
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
