package dev.gemel.inference.internal.regression;

import java.util.function.ToDoubleFunction;

/**
 * One effect of a regressor that is worth reporting.
 *
 * @param level of a category, which is compared with the commonest; otherwise NaN
 * @param per what a number's effect is for, such as "per doubling"; otherwise empty
 * @param value the difference in the linear predictor, given the coefficients
 */
public record Contrast(int regressor, double level, String per, ToDoubleFunction<double[]> value) {}
