# Reads the output of `make check installcheck`, and says which tests were skipped and why.
# Both pytest and the library's suites print "SKIPPED [COUNT] FILE:LINE: REASON".
$1 == "SKIPPED" {
    file = $3
    sub(/:.*/, "", file)
    sub(/.*\//, "", file)
    reason = $0
    sub(/^SKIPPED [^ ]* [^ ]* /, "", reason)
    if (match(reason, /^could not import '[^.']*/))
        reason = "the Python package " substr(reason, 19, RLENGTH - 18) " is not installed"
    if (!(reason in files))
        reasons[++count] = reason
    if (!((reason, file) in seen))
        files[reason] = files[reason] " " file
    seen[reason, file] = 1
}

END {
    print count ? "\nSome tests were skipped, because:" : "\nNo test was skipped."
    for (i = 1; i <= count; i++)
        printf "  %s\n     in%s\n", reasons[i], files[reasons[i]]
    if (count)
        print "docs/install.md, under \"Running the tests\", tells how to run them too."
}
