#!/bin/sh
# Checks that the service at a URL is ready and gives known prices. Needs only curl and awk.
# Set COSPRICE_API_KEY if the service has keys.
set -u
url=${1:?usage: smoke.sh URL}
url=${url%/}
failed=0

# call PATH [BODY] prints the response and then, on the last line, its status.
# The key goes by standard input, so that the process list does not show it.
call() {
	printf '%s\n' "${COSPRICE_API_KEY:+Authorization: Bearer $COSPRICE_API_KEY}" |
		curl --silent --show-error --max-time 40 --header @- --write-out '\n%{http_code}' ${2:+--data "$2"} "$url$1" 2>&1
}

# check NAME STATUS PATH [BODY [KEY VALUE]] wants the status, and the first number at KEY within 1e-7 of VALUE.
check() {
	response=$(call "$3" "${4:-}")
	if printf '%s\n' "$response" | awk -v status="$2" -v key="${5:-}" -v want="${6:-}" '
		key != "" && match($0, "\"" key "\":[[]?[-0-9.e+]+") {
			got = substr($0, RSTART, RLENGTH)
			sub(/.*:[[]?/, "", got)
			near = (got - want) ^ 2 < 1e-14
		}
		{ last = $0 }
		END { exit !(last == status && (key == "" || near)) }'; then
		echo "ok    $1"
	else
		printf 'FAIL  %s: want %s %s, got\n%s\n' "$1" "$2" "${6:-}" "$response"
		failed=1
	fi
}

# The prices are the tests of Fang and Oosterlee (2008), with more digits from the
# closed form or the Fourier integral.
black_scholes='"spot": 100, "rate": 0.1, "model": {"type": "black_scholes", "volatility": 0.25}'
heston='"spot": 100, "rate": 0, "model": {"type": "heston", "v0": 0.0175, "kappa": 1.5768, "theta": 0.0398, "sigma": 0.5751, "rho": -0.5711}'
cgmy='"spot": 100, "rate": 0.1, "model": {"type": "cgmy", "c": 1, "g": 5, "m": 5, "y": 1.5}'
call='"payoff": {"type": "call", "strike": 100}'

check "ready" 200 /readyz
check "Black-Scholes call" 200 /v1/price/european "{$black_scholes, $call, \"maturity\": 0.1}" price 3.659968453
check "Heston call" 200 /v1/price/european "{$heston, $call, \"maturity\": 1}" price 5.785155434
check "Heston chain" 200 /v1/price/chain \
	"{$heston, \"type\": \"call\", \"expiries\": [{\"maturity\": 10, \"strikes\": [100, 110]}]}" prices 22.318945791
check "CGMY call in a batch" 200 /v1/batch \
	"{\"requests\": [{\"route\": \"/v1/price/european\", \"body\": {$cgmy, $call, \"maturity\": 1}}]}" price 49.790905469
check "a bad request is refused" 422 /v1/price/european "{$black_scholes, $call, \"maturity\": -1}"
exit $failed
