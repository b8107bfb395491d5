from assess.cli import app

app(prog_name="assess")
