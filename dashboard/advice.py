"""When to use each option. The dashboard and the command's help say the same."""

MODEL_ADVICE = {
    "inhomogeneous": "The paper's model: a regression of its own in each cell. Best with many rows.",
    "homogeneous": "Cells differ in their means only. For small classes.",
    "main-effects": "Each category shifts the mean by itself. For many categories and thin cells.",
}
STATISTIC_ADVICE = {
    "deviance": "The paper's statistic. It finds values that do not go together.",
    "combined": "Also finds a shift in overall size, as in bones. It changes the calibrated p-value only.",
}
ROBUST_ADVICE = (
    "Only for a reference that may hold strays: they are set aside and listed. "
    "It trims real heavy tails too. "
    "On twelve real tables it raised false alarms at 5% to 13% on average, and to 35% at worst."
)
NULL_ADVICE = {
    "calibrated": "ranks a case among the class's own held-out rows, and keeps its level on real data",
    "model": "simulates from the fitted model, and holds only as far as the model does",
}
