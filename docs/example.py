"""Plan the bundled sheet, see how the plan fares in a storm, and draw it."""

from matplotlib.figure import Figure

import windroute as wr

instance = wr.read_instance(wr.example_path("sheet"))
plan = wr.solve(wr.Problem(instance, wr.Wind(6, "SW")), time_limit_s=5)
print(plan.to_frame()[["route", "order", "name", "arrival_min", "on_time_probability"]])

stormy = wr.simulate(wr.Problem(instance, wr.Wind(13, "W")), plan)
print(f"On time in a storm: {stormy.simulation.on_time_share:.1%}")

wr.write_results(plan, "results")
figure = Figure((11, 4), layout="constrained")
left, right = figure.subplots(1, 2)
wr.plot_routes(plan, left)
wr.plot_timeline(plan, right)
figure.savefig("results/plan.png")
