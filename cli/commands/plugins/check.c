/* The plugin's code runs only in child processes, which send their findings through a pipe. So a
 * crash or a hang is one more finding. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "command.h"
#include "conformance/conformance.h"

enum { SECONDS_ALLOWED = 60, MOST_FUNCTIONALS = 1024 };

typedef struct {
    int32_t verdict;
    char text[KOF_MESSAGE_SIZE];
} finding;

static void send_finding(int pipe_end, int32_t verdict, const char *text)
{
    finding found = {.verdict = verdict};
    (void)snprintf(found.text, sizeof found.text, "%s", text);
    if (write(pipe_end, &found, sizeof found) != sizeof found)
        _exit(EXIT_FAILED);
}

static void send_name(void *pipe_end, const char *path, const kof_descriptor *descriptor,
                      const char *problem)
{
    (void)path;
    send_finding(*(int *)pipe_end, problem ? VERDICT_FAIL : VERDICT_PASS,
                 problem ? problem : descriptor->name);
}

/* Lists the file's functionals if there is no test, and runs the test otherwise. */
static void be_child(int pipe_end, const char *target, const conformance_test *test)
{
    char text[KOF_MESSAGE_SIZE] = "";
    alarm(SECONDS_ALLOWED);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* a plugin's printing must not mix with the report */
    if (test) {
        const conformance_verdict verdict = conformance_run(test, target, text);
        send_finding(pipe_end, (int32_t)verdict, text);
    } else if (kof_plugins_list(target, send_name, &pipe_end, text) != KOF_OK) {
        send_finding(pipe_end, VERDICT_FAIL, text);
    }
    _exit(0);
}

/* Collects at least one finding and at most `room`. */
static int investigate(const char *target, const conformance_test *test, finding *found,
                       size_t room, size_t *count)
{
    int ends[2], how = 0;
    (void)fflush(NULL);
    if (pipe(ends) != 0)
        return FAILURE("cannot make a pipe: %s", strerror(errno));
    const pid_t child = fork();
    if (child == 0)
        be_child(ends[1], target, test);
    close(ends[1]);
    for (*count = 0;
         *count < room && read(ends[0], found + *count, sizeof *found) == sizeof *found;)
        found[(*count)++].text[KOF_MESSAGE_SIZE - 1] = '\0';
    close(ends[0]);
    if (child < 0 || waitpid(child, &how, 0) < 0)
        return FAILURE("cannot run a child process: %s", strerror(errno));
    if (WIFEXITED(how) && WEXITSTATUS(how) == 0 && *count)
        return 0;
    const char *hint = test ? test->crash_hint : NULL;
    *count = 1;
    found->verdict = VERDICT_FAIL;
    if (WIFEXITED(how))
        (void)snprintf(found->text, sizeof found->text,
                       "the plugin ended the process with status %d", WEXITSTATUS(how));
    else if (WTERMSIG(how) == SIGALRM)
        (void)snprintf(found->text, sizeof found->text, "the plugin did not answer in %d seconds",
                       SECONDS_ALLOWED);
    else
        (void)snprintf(found->text, sizeof found->text,
                       "the plugin crashed with signal %d (%s)%s%s", WTERMSIG(how),
                       strsignal(WTERMSIG(how)), hint ? ": " : "", hint ? hint : "");
    return 0;
}

static void write_finding(context *run, const char *functional, const char *test,
                          const finding *found)
{
    const bool is_failure = found->verdict != VERDICT_PASS && found->verdict != VERDICT_SKIP;
    table_text(&run->table, functional, 0);
    table_text(&run->table, test, 0);
    table_text(&run->table,
               is_failure                       ? "FAIL"
               : found->verdict == VERDICT_PASS ? "ok"
                                                : "skipped",
               0);
    table_text(&run->table, found->text, 0);
    if (is_failure)
        run->verdict = EXIT_FAILED;
}

static int check_functional(context *run, const char *path, const char *name)
{
    char target[PATH_MAX + KOF_MESSAGE_SIZE + 4];
    (void)snprintf(target, sizeof target, "%s%s:%s", strchr(path, '/') ? "" : "./", path, name);
    for (const conformance_test *test = conformance_tests; test->name; test++) {
        finding found;
        size_t count;
        CHECK(investigate(target, test, &found, 1, &count));
        if (found.verdict != VERDICT_NONE)
            write_finding(run, name, test->name, &found);
        if (found.verdict == VERDICT_FAIL && test->is_fundamental)
            break;
    }
    return 0;
}

static int run_check(context *run)
{
    static finding names[MOST_FUNCTIONALS];
    const char *path = run->args.operand[0];
    size_t count;
    if (access(path, R_OK) != 0)
        return BAD_INPUT("cannot read %s: %s", path, strerror(errno));
    CHECK(investigate(path, NULL, names, MOST_FUNCTIONALS, &count));
    CHECK(context_start_output(run));
    table_narrow_column(&run->table, "functional", 20);
    table_narrow_column(&run->table, "test", 16);
    table_narrow_column(&run->table, "result", 7);
    table_column(&run->table, "detail");
    table_begin(&run->table, 0);
    for (size_t i = 0; i < count; i++) {
        if (names[i].verdict == VERDICT_PASS)
            CHECK(check_functional(run, path, names[i].text));
        else
            write_finding(run, path, conformance_tests[0].name, &names[i]);
    }
    table_end(&run->table);
    if (run->verdict)
        say("%s fails the check", path);
    return 0;
}

const command plugins_check_command = {
    .name = "plugins check",
    .operands = "PATH",
    .groups = TAKES_OUTPUT | TAKES_NO_NPY,
    .summary = "test a plugin file, which runs its code",
    .example = "./tidal.so",
    .run = run_check,
};
