from umrap_app.ui.shared.shell import run_dashboard

run_dashboard()
