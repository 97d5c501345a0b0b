#!/usr/bin/env bash
# Runs COMMAND... as two MPI ranks that can reach each other only over TCP.
#
# Each rank is on a "host" of its own: a new network namespace, joined to the other by a virtual
# cable and to nothing else. Both vanish with the script. It needs Open MPI 4, iproute2 and
# util-linux, and a kernel that lets users make namespaces.
set -euo pipefail

if [ -z "${LIFL_STAGE:-}" ]; then
    LIFL_STAGE=first-host exec unshare --map-root-user --net "$0" "$@"
elif [ "$LIFL_STAGE" != first-host ]; then
    # mpirun calls the script in place of ssh, with a host and a command line.
    exec nsenter --target "$LIFL_STAGE" --net --uts sh -c "${*:2}"
fi

exec {ready}< <(exec unshare --net --uts sh -c 'hostname second && echo && exec sleep infinity')
second=$!
trap 'kill $second' EXIT
read -r -u "$ready"

ip link add cable type veth peer name cable netns "$second"
plug_in='ip link set lo up && ip address add "$0/24" dev cable && ip link set cable up'
sh -c "$plug_in" 192.0.2.1
nsenter --target "$second" --net sh -c "$plug_in" 192.0.2.2

LIFL_STAGE=$second mpirun --allow-run-as-root --host 192.0.2.1,192.0.2.2 -n 2 --bind-to none \
    --mca plm_rsh_agent "$(realpath "$0")" --mca pml ob1 --mca btl self,tcp \
    --mca btl_tcp_if_include cable --mca oob_tcp_if_include cable "$@"
awk '$1 == "cable:" { print "the cable carried", $10, "bytes from rank 0 and", $2, "to it" }' \
    /proc/net/dev >&2
