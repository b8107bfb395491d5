# Run in a folder that has langostino.cpp and problem.json. Prints one fit's seconds and objectives as JSON.
suppressMessages(library(TMB))
if (!file.exists(dynlib("langostino"))) compile("langostino.cpp", "-O2")
dyn.load(dynlib("langostino"))
problem <- jsonlite::fromJSON("problem.json")

started <- Sys.time()
model <- MakeADFun(problem$data, problem$start, DLL = "langostino", silent = TRUE)
fit <- nlminb(model$par, model$fn, model$gr, lower = unlist(problem$lower), upper = unlist(problem$upper),
              control = list(iter.max = 5000, eval.max = 5000))
errors <- sdreport(model, fit$par)
seconds <- as.numeric(Sys.time() - started, units = "secs")

cat("\n", jsonlite::toJSON(list(seconds = seconds, objective = fit$objective, at_ours = model$fn(unlist(problem$optimum))),
                           auto_unbox = TRUE, digits = NA), "\n")
