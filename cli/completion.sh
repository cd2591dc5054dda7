# shellcheck shell=bash
# Bash completion for kof and kof-mpi. The command itself knows the candidates (completion.h).

# Sets `words` to those up to the cursor. Bash splits at = and :, which the command does not.
_kof_words() {
    local line=${COMP_LINE:0:COMP_POINT} piece trimmed i count=0
    for ((i = 0; i <= COMP_CWORD; i++)); do
        trimmed=${line#"${line%%[![:space:]]*}"}
        piece=${COMP_WORDS[i]}
        ((i < COMP_CWORD)) || piece=$trimmed
        if ((i == 0)) || [[ $trimmed != "$line" ]]; then
            words[count++]=$piece
        else
            words[count - 1]+=$piece
        fi
        line=${trimmed:${#piece}}
    done
}

_kof() {
    local words=() kind candidate
    _kof_words
    # Bash replaces only $2, the end of the last word.
    local last=${words[${#words[@]} - 1]} program=${1/#\~\//$HOME/}
    local kept=${last%"$2"}
    COMPREPLY=()
    {
        read -r kind
        while IFS= read -r candidate; do
            [[ $candidate != "$last"* ]] || COMPREPLY+=("${candidate#"$kept"}")
        done
    } < <("$program" --complete "${words[@]:1}" 2>/dev/null </dev/null)

    if [[ $kind == functionals && ${#COMPREPLY[@]} -gt 0 ]]; then
        while IFS= read -r candidate; do
            COMPREPLY+=("$candidate")
            compopt -o filenames
        done < <(compgen -f -X '!*.kof' -- "$2")
    elif [[ $kind == functionals || $kind == files ]]; then
        compopt -o default
    elif [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace
    fi
    return 0
}

complete -F _kof kof kof-mpi
