#include "clients/isledctl/program.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>

#include "clients/isledctl/output.h"

static int spawn(char **words, const sigset_t *mask, pid_t *child)
{
	posix_spawnattr_t attributes;
	int error = posix_spawnattr_init(&attributes);

	if (error)
		return -error;
	(void)posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	(void)posix_spawnattr_setsigmask(&attributes, mask);
	error = posix_spawnp(child, words[0], NULL, &attributes, words, environ);
	(void)posix_spawnattr_destroy(&attributes);
	return -error;
}

/* The terminal signals the whole foreground group, so the program has had these already. */
static bool came_from_keyboard(const siginfo_t *info)
{
	return info->si_code == SI_KERNEL &&
	       (info->si_signo == SIGINT || info->si_signo == SIGQUIT);
}

int program_run(char **words)
{
	static const int awaited[] = {
		SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2
	};
	sigset_t signals, before;
	siginfo_t info;
	pid_t child = 0;
	int status = 0;

	(void)sigemptyset(&signals);
	for (size_t i = 0; i < ARRAY_SIZE(awaited); i++)
		(void)sigaddset(&signals, awaited[i]);
	(void)sigprocmask(SIG_BLOCK, &signals, &before);
	(void)signal(SIGCHLD, SIG_DFL); /* if our parent ignored it, the status would be lost */

	int r = spawn(words, &before, &child);

	if (r < 0)
		return output_fail(r == -ENOENT ? 127 : 126, "cannot run '%s': %s", words[0],
		                   strerror(-r));
	while (waitpid(child, &status, WNOHANG) == 0)
		if (sigwaitinfo(&signals, &info) > 0 && info.si_signo != SIGCHLD &&
		    !came_from_keyboard(&info))
			(void)kill(child, info.si_signo);
	return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
