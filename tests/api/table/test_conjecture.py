def test_a_conjecture_is_confirmed_or_refuted_with_a_shuffle(cli):
    call = "table f_min -d 2-4 -n 1-12 --jobs 1 --check"
    assert "holds in all 36" in cli(call, "N*K+R*max(0,K+R+1-d)")
    assert "holds in all 36" in cli(call, "value<=N^2/d")
    output = cli(call, "(N^2-K*N-K*R-R)//(d-1)", code=1)
    assert "d = 3, N = 2: the formula gives 1, but the optimum is 0" in output
    assert "σ3" in output
    assert cli(call, "N*K --json", code=1)["check"]["counterexample"]["n"] == 3
    assert "untested" in cli("table f_min -d 3 -n 6 --method local --check N*K")
    assert "a shuffle reaches 15" in cli("table f_min -d 3 -n 7 --method local --check N*K", code=1)
