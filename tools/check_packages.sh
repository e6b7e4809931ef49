#!/usr/bin/env bash
# Tries what './build.sh package' has made, as a new user would: outside the checkout and without privileges. It installs and then
# removes the .deb, so run it as root on an x86-64 Debian machine that can be thrown away.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/prerequisites.sh
source tools/prerequisites.sh
need_dotnet
need_packages qemu-user-static libc6-arm64-cross
checkout=$PWD packages=$PWD/out/packages
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
chmod 777 "$home"
cd "$home"

as_nobody() { setpriv --reuid=nobody --regid=nogroup --clear-groups env HOME="$home" XDG_RUNTIME_DIR="$home" "$@"; }

# Takes the vectors that it should use, and a command that flies.
flies() {
  local summary
  summary=$(as_nobody "${@:2}" --out "$home/flight" --set log.level=error)
  [[ $summary == *'"outcome": "completed"'*'"isa": "'$1'"'* ]] || { echo "FAIL ${*:2}: $summary"; exit 1; }
  echo "ok   $1: ${*:2}"
}

widest=$("$checkout/out/ergofly" bench --steps 1 --json | sed 's/.*"isa":"\([a-z0-9]*\)".*/\1/')

echo "== The .deb"
dpkg --install "$packages"/ergofly_*_amd64.deb >/dev/null
flies "$widest" ergofly run /usr/share/ergofly/demo.toml --fly
as_nobody ergofly report flight
mkdir -p /var/lib/ergofly
echo "# mine" | tee -a /etc/ergofly/ergofly.toml >/var/lib/ergofly/kept
dpkg --install "$packages"/ergofly_*_amd64.deb >/dev/null
grep -q "# mine" /etc/ergofly/ergofly.toml
[[ -z $(find /etc/systemd -name ergofly.service) ]]
dpkg --purge ergofly >/dev/null
rm /var/lib/ergofly/kept

echo "== The tarballs"
for archive in "$packages"/*.tar.gz; do
  tar xf "$archive"
done
amd64=$(echo "$home"/ergofly-*-amd64) arm64=$(echo "$home"/ergofly-*-arm64)
short=(simulate "$amd64/config/demo.toml" --set mission.duration=2)
flies "$widest" "$amd64/bin/ergofly" run "$amd64/config/demo.toml" --fly

# The emulator would run the launcher's choice natively, so the choice is read from its trace and then emulated too.
for processor in Nehalem:sse:v2 SandyBridge:sse:v2 Haswell:avx2:v3; do
  IFS=: read -r model vectors level <<<"$processor"
  trace=$(qemu-x86_64-static -cpu "$model" -strace "$amd64/bin/ergofly" --version 2>&1)
  [[ $trace == *"execve(\"$amd64/bin/ergofly-x86-64-$level\""* ]]
  flies "$vectors" qemu-x86_64-static -cpu "$model" "$amd64/bin/ergofly-x86-64-$level" "${short[@]}" 2>/dev/null
done
arm=(qemu-aarch64-static -L /usr/aarch64-linux-gnu)
flies neon "${arm[@]}" "$arm64/bin/ergofly" "${short[@]}"

echo "== The golden checks on arm64"
dotnet publish "$checkout/tests/Ergofly.Golden" --configuration Release --runtime linux-arm64 --output golden --verbosity quiet \
  -p:ObjCopyName=aarch64-linux-gnu-objcopy --artifacts-path "$home/artifacts" --disable-build-servers
"${arm[@]}" golden/Ergofly.Golden "$checkout/tests/data/golden.json"

echo "== A new project with only the NuGet package"
dotnet new console --output planner --no-restore >/dev/null
# shellcheck disable=SC2016
sed -n '/^```csharp/,/^```$/{/^```/!p}' "$checkout/docs/libraries.md" >planner/Program.cs
sed -i 's|</Project>|<ItemGroup><PackageReference Include="Ergofly.Planning" Version="*" /></ItemGroup>&|' planner/planner.csproj
dotnet restore planner --source "$packages" --packages "$home/nuget" --verbosity quiet -p:NuGetAudit=false
dotnet run --project planner --no-restore --disable-build-servers | grep "100 points"
