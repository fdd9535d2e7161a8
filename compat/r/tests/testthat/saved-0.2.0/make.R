# How the samples in this folder were made. Do not make them again with a later release.
#
# Check out commit 35a4deb (release 0.2.0), install its R package and its Python package, and run
# this script in this folder. The data is made up.

library(srgm)
stopifnot(packageVersion("srgm") == "0.2.0")

gaps <- c(3, 30, 113, 81, 115, 9, 2, 91, 112, 15, 138, 50, 77, 240, 108, 880)
found <- as.Date("2025-01-06") + round(cumsum(seq(0.1, 1.6, length.out = 40)^2))
history <- read_failures(
  dates = found, working_days = TRUE, holidays = as.Date(c("2025-01-20", "2025-02-17"))
)
models <- c("goel-okumoto", "musa-okumoto")

saveRDS(history, "history.rds")
saveRDS(fit_model("goel-okumoto", gaps = gaps, quiet = 200, unit = "hours"), "fit.rds")
saveRDS(compare_models(counts = c(12, 15, 11, 9, 6, 7, 3, 2), models = models), "comparison.rds")
saveRDS(
  analyze(
    history, models = models, target_rate = "1/week", until = as.Date("2025-02-07"),
    horizon = as.difftime(2, units = "weeks")
  ),
  "analysis.rds"
)
saveRDS(demonstrate(gaps = c(120, 95, 210, 140), quiet = 60, mtbf = 100), "demonstration.rds")
