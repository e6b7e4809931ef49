# shellcheck shell=bash
# Finds what a build needs. It installs what is missing where it can, and otherwise names the command that will.

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

need_dotnet() {
  local folder
  for folder in "" "$HOME/.dotnet" /usr/share/dotnet /usr/lib/dotnet; do
    if "${folder:+$folder/}dotnet" --list-sdks 2>/dev/null | grep '^10\.' >/dev/null; then
      [[ -z $folder ]] || export PATH="$folder:$PATH" DOTNET_ROOT="$folder"
      return
    fi
  done
  echo "The .NET 10 SDK is missing. This installs it for your user, without root:" >&2
  echo "  curl -sSL https://dot.net/v1/dotnet-install.sh | bash -s -- --channel 10.0" >&2
  exit 1
}

# Takes Debian's package names. On other systems it can only look for the C compiler, which does the linking.
need_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    command -v gcc >/dev/null || command -v clang >/dev/null || {
      echo "Install your system's equivalents of: $*" >&2
      exit 1
    }
    return
  fi
  for package; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  if ((${#missing[@]} == 0)); then
    return
  elif ((EUID == 0)); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
  else
    echo "Some packages are missing. This installs them:" >&2
    echo "  sudo apt-get install ${missing[*]}" >&2
    exit 1
  fi
}

# Node.js and the packages in package.json, which only the checks use.
need_node() {
  command -v npm >/dev/null || need_packages nodejs npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --silent --no-audit --no-fund
}
