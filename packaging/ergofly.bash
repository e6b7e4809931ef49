# shellcheck shell=bash
# Completion for bash. The program itself knows its commands and options; where it has no word to offer, file names are completed.
_ergofly() {
  local word=${COMP_WORDS[COMP_CWORD]} line="ergofly ${COMP_WORDS[*]:1:COMP_CWORD}" offer
  COMPREPLY=()
  while read -r offer; do
    [[ $offer == "$word"* && $offer != /* && ($word == -* || $offer != -*) ]] && COMPREPLY+=("$offer")
  done < <("${COMP_WORDS[0]}" "[suggest:${#line}]" "$line" 2>/dev/null)
}
complete -o default -F _ergofly ergofly
