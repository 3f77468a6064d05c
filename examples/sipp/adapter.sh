#!/bin/sh
# A device adapter that makes SIPp the client of cases 6.1.2.4 and 6.1.2.8:
#
#   offnet run 6.1.2.4 6.1.2.8 --sip 127.0.0.1:5070 --dut 'sh adapter.sh 127.0.0.1:5070 udp'
#
# A user action starts a scenario. The display is the last line that a scenario
# has logged: the state of the session, and the type of the call. A scenario logs
# only what it has read in the server's messages.

server=${1:?usage: adapter.sh HOST:PORT [udp|tcp] [OWN-ADDRESS]}
transport=u1
[ "$2" = tcp ] && transport=t1
address=${3:-127.0.0.1}
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d) || exit 1
standby= display=/dev/null

# play SCENARIO OPTION... becomes SIPp, so it needs a subshell.
play() {
	scenario=$1
	shift
	exec sipp "$server" -sf "$here/$scenario" -t "$transport" -i "$address" -bind_local -ci 127.0.0.1 \
		-m 1 -r 1000 -nostdin -trace_logs -log_file "$display" "$@" </dev/null >/dev/null
}

switch_off() {
	[ -n "$standby" ] && kill -9 "$standby" 2>/dev/null
	standby= display=/dev/null
}

trap 'switch_off; rm -rf "$work"' EXIT
trap 'exit 1' INT TERM

# value KEY prints a key of the command at hand.
value() { printf '%s\n' "$command" | sed -n "s/.*\"$1\":\"\{0,1\}\([^\",}]*\).*/\1/p"; }

while read -r command; do
	id=$(value id) reply='"ok":true'
	case $(value do) in
	power-on) ;;
	power-off) switch_off ;;
	register)
		display=$work/$id
		(play register.xml -oocsf "$here/answer.xml") &
		standby=$!
		;;
	join-chat)
		display=$work/$id
		(play join.xml -key group "$(value group)" -timeout 10s)
		;;
	status)
		set -- $(tail -n 1 "$display" 2>/dev/null)
		reply="$reply,\"session\":\"${1:-none}\",\"call_type\":\"${2:-basic}\""
		;;
	*) reply='"ok":false,"error":"unsupported"' ;;
	esac
	printf '{"id":%s,%s}\n' "$id" "$reply"
done
