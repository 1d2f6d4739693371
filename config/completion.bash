# shellcheck shell=bash
# Completion for tactus, tactusd and tactus-player. All that it offers comes from their own help.

_tactus() {
  local typed=${COMP_WORDS[COMP_CWORD]} offers='' words='' index line
  if [[ $typed == -* ]]; then
    offers=$("$1" --help | grep -oE -- '--[a-z][a-z-]+')
  elif [[ ${1##*/} == tactus ]]; then
    for ((index = 1; index < COMP_CWORD; index++)); do
      case ${COMP_WORDS[index]} in
        --server | --token | --expect | :) ((index++)) ;;
        -*) ;;
        *) words+="${COMP_WORDS[index]} " ;;
      esac
    done
    while read -r line; do
      [[ $line == "$words"* ]] && line=${line#"$words"} && offers+=" ${line%% *}"
    done < <("$1" help --words)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$typed" | sort -u)
}

complete -o default -F _tactus tactus tactusd tactus-player
