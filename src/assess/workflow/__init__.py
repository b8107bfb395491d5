"""The verbs. Only this package joins the warehouse, the assessment and the reporting."""
