# Completion of isledctl for bash. isledctl itself knows what can stand where.
# shellcheck shell=bash

_isledctl() {
	local line=${COMP_LINE:0:COMP_POINT} candidate i
	local -a words

	# Bash also splits COMP_WORDS at "=" and ":", so split the line again, at blanks only.
	# shellcheck disable=SC2162 # a backslash quotes, as it does on the command line
	read -a words <<<"$line"
	[[ $line == *[^\\][[:blank:]] ]] && words+=("")
	words=("${words[@]//[\"\']/}")

	for ((i = 1; i < COMP_CWORD; i++)); do
		[[ ${COMP_WORDS[i]} == -- ]] || continue
		if declare -F _command_offset >/dev/null; then
			_command_offset $((i + 1))
		elif ((i + 1 == COMP_CWORD)); then
			mapfile -t COMPREPLY < <(compgen -c -- "${words[-1]}")
		else
			compopt -o default
		fi
		return
	done

	case ${words[-2]} in
	-o | --output | --file)
		compopt -o default
		return
		;;
	esac

	# Bash replaces only what follows the last "=" or ":".
	local kept=${words[-1]%"${words[-1]##*[=:]}"}

	COMPREPLY=()
	while IFS=$'\t' read -r candidate _; do
		[[ $candidate == *= ]] && compopt -o nospace
		candidate=${candidate:${#kept}}
		# Names come from the daemon, and must reach the command line as text.
		[[ $candidate == *[^[:alnum:]_.,=-]* ]] && printf -v candidate %q "$candidate"
		COMPREPLY+=("$candidate")
	done < <("${words[0]/#\~/$HOME}" --complete "${words[@]:1}" 2>/dev/null)
}

complete -F _isledctl isledctl
