import pytest
from pytest import approx

from ddplink.data.reader.files import SHIPPED
from ddplink.top_down import cge
from ddplink.top_down.cge.sam.balancing import balance_flows
from ddplink.workflow.cli import main


@pytest.fixture
def spoilt(tmp_path):
    def write(line):
        path = tmp_path / "my sam.csv"
        path.write_text((SHIPPED / "cge" / "sam.csv").read_text() + f"{line},billion CNY,test\n")
        return ["sam", str(path), "--out", str(tmp_path / "out")]

    return write


def test_a_circle_of_payments_balances_at_its_geometric_mean():
    flows = {("a", "b"): 1.0, ("b", "c"): 8.0, ("a", "c"): -27.0, ("c", "b"): 0.0}
    assert list(balance_flows(flows, name="").values()) == approx([6, 6, -6, 0])


def test_unbalanced_sam_is_refused_with_accounts_and_amounts(spoilt, tmp_path, capsys):
    assert main(spoilt("COAL,government,100")) == 2
    message = capsys.readouterr().err
    assert "COAL is out of balance by 100 billion CNY" in message
    assert "government is out of balance by -100 billion CNY" in message
    assert "--balance" in message
    assert not (tmp_path / "out").exists()


def test_balanced_sam_loads_and_every_change_is_reported(spoilt, china, tmp_path, capsys):
    assert main([*spoilt("COAL,government,100"), "--balance"]) == 0
    assert "Balancing changed" in capsys.readouterr().out
    flows = {**china.sam.flows, ("COAL", "government"): 100}
    for line in (tmp_path / "out" / "balancing.txt").read_text().splitlines()[1:]:
        receiver, payer, _, _, change, _ = line.split("\t")
        flows[receiver, payer] += float(change)
    sam = cge.load([tmp_path / "out", SHIPPED / "cge"]).sam
    assert sam.flows == approx(flows)
    assert sam.gdp == approx(china.sam.gdp, abs=100)


def test_a_misspelt_account_is_not_balanced_away(spoilt, capsys):
    assert main([*spoilt("COLA,government,100"), "--balance"]) == 2
    assert "what government pays COLA" in capsys.readouterr().err
