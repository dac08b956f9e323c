import json

import shufflesearch as ss


def test_a_certificate_survives_a_tool_that_rounds_integers():
    text = json.dumps(ss.solve("2^x1*x2", 2, 70).certificate.to_json())
    assert ss.verify(json.loads(text, parse_int=lambda digits: int(float(digits)))).optimal
    assert ss.solve("x1*x2", 2, 70).certificate.to_json()["format"] == 1
