from umrap_app.ui.shell import run_dashboard

run_dashboard()
