"""A stand-in for a Gurobi licence with a few seats, on top of the bundled one."""

from survnet.mip.engines import environment, licence

SINGLE_USE = "Single-use license. Another Gurobi process with pid 7 running."


class Seats:
    """Counts environments, and refuses one while `free` is zero or `refusals` are left."""

    def __init__(self, monkeypatch, gp):
        self.free, self.opened, self.refusals = 1, 0, 0
        self.refusal = 10009, SINGLE_USE
        seats = self

        class Env(gp.Env):
            seated = False  # gurobipy 13 disposes again when it collects an environment

            def __init__(self, *arguments, **keywords):
                if seats.refusals or not seats.free:
                    seats.refusals = max(0, seats.refusals - 1)
                    raise gp.GurobiError(*seats.refusal)
                super().__init__(*arguments, **keywords)
                seats.free, seats.opened = seats.free - 1, seats.opened + 1
                self.seated = True

            def dispose(self):
                seats.free += self.seated
                self.seated = False
                super().dispose()

        self.forget()
        monkeypatch.setattr(gp, "Env", Env)
        monkeypatch.setattr(licence, "BUNDLED_SIZE_LIMIT", 10)  # so it passes for a full licence
        monkeypatch.setattr(environment, "FIRST_PAUSE", 0.001)
        monkeypatch.setattr(environment, "POLL_SECONDS", 0.001)

    @staticmethod
    def forget():
        environment.release_environment()
        licence.gurobi_licence.cache_clear()
