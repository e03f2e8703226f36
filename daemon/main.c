/* isledd: wires the runtime to D-Bus, to signals and to the service manager. */
#include <errno.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "daemon/check.h"
#include "daemon/grant.h"
#include "daemon/options.h"
#include "daemon/service/claim.h"
#include "daemon/service/service.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"

/* Like SIGTERM, and says that the whole system is going down. It needs no bus. */
#define SHUTDOWN_SIGNAL SIGUSR1

struct daemon {
	sd_event *event;
	sd_event_source *claim;
	struct runtime *runtime;
	struct service *service;
	bool leaving;
	int status;
};

static void on_left(void *userdata)
{
	struct daemon *daemon = userdata;

	(void)sd_event_exit(daemon->event, daemon->status);
}

static void on_service_stopped(void *userdata, bool system_is_going_down)
{
	struct daemon *daemon = userdata;

	runtime_leave(daemon->runtime, system_is_going_down, on_left, daemon);
}

static void leave(struct daemon *daemon, int status, bool system_is_going_down)
{
	if (daemon->leaving)
		return;
	(void)sd_notify(false, "STOPPING=1");
	daemon->leaving = true;
	daemon->status = status;
	service_stop(daemon->service, system_is_going_down);
}

static void on_ready(void *userdata UNUSED)
{
	(void)sd_notify(false, "READY=1");
}

static void on_name_refused(void *userdata)
{
	leave(userdata, EXIT_FAILURE, false);
}

static void reload(struct daemon *daemon)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };

	(void)sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%jd", (intmax_t)clock_now());
	(void)runtime_reload(daemon->runtime, &report);
	(void)sd_notify(false, "READY=1");
}

static int on_signal(sd_event_source *source UNUSED, const struct signalfd_siginfo *info,
                     void *userdata)
{
	struct daemon *daemon = userdata;

	if (info->ssi_signo != SIGHUP)
		leave(daemon, EXIT_SUCCESS, info->ssi_signo == SHUTDOWN_SIGNAL);
	else if (!daemon->leaving)
		reload(daemon);
	return 0;
}

static const int handled_signals[] = { SIGTERM, SIGINT, SIGHUP, SHUTDOWN_SIGNAL };

/* Call before any thread starts, so that every thread inherits the mask. */
static void block_signals(void)
{
	sigset_t set;

	(void)sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
		(void)sigaddset(&set, handled_signals[i]);
	(void)sigprocmask(SIG_BLOCK, &set, NULL);
	/* These would make a closed log or a file size limit fatal. */
	(void)signal(SIGPIPE, SIG_IGN);
	(void)signal(SIGXFSZ, SIG_IGN);
}

static int watch_signal(struct daemon *daemon, int number)
{
	CLEANUP(sd_event_source_unref) sd_event_source *source = NULL;
	int r = sd_event_add_signal(daemon->event, &source, number, on_signal, daemon);

	/* It must win over a SIGTERM that follows it at once. */
	if (r >= 0 && number == SHUTDOWN_SIGNAL)
		r = sd_event_source_set_priority(source, SD_EVENT_PRIORITY_IMPORTANT);
	return r < 0 ? r : sd_event_source_set_floating(source, true);
}

static int run(struct daemon *daemon, const struct options *options, struct board *board)
{
	static const struct service_events service_events = { on_ready, on_name_refused,
		                                              on_service_stopped };
	int r = claim_take(daemon->event, options->session, &daemon->claim);

	if (r < 0) {
		board_free(board);
		return r;
	}
	r = runtime_new(daemon->event, &options->runtime, board, &daemon->runtime);
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals) && r >= 0; i++)
		r = watch_signal(daemon, handled_signals[i]);
	if (r >= 0)
		r = sd_event_set_watchdog(daemon->event, true);
	if (r >= 0)
		r = service_new(daemon->event, daemon->runtime, options->session, &service_events,
		                daemon, &daemon->service);
	if (r >= 0)
		r = runtime_start(daemon->runtime);
	if (r < 0)
		return log_errno(r, "cannot start");
	r = sd_event_loop(daemon->event);
	return r < 0 ? log_errno(r, "the event loop failed") : r;
}

int main(int argc, char **argv)
{
	struct options options = options_parse(argc, argv);
	CLEANUP(board_free) struct board *board = NULL;
	struct report report = { 0 };
	struct daemon daemon = { 0 };

	if (!options.check && !options.grant_to)
		block_signals();
	log_setup(options.verbose);
	if (options.grant_to)
		return grant_leds(options.runtime.config_file, options.grant_to) < 0 ? EXIT_FAILURE
		                                                                     : EXIT_SUCCESS;

	int r = runtime_load_board(options.runtime.config_file, &report, &board);

	report_log(&report);
	report_clear(&report);
	if (r < 0)
		return EXIT_FAILURE;
	if (options.check) {
		check_print(board, stdout);
		if (fflush(stdout) != 0 || ferror(stdout))
			r = log_errno(-errno, "cannot print the board");
		return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
	}

	r = sd_event_new(&daemon.event);
	r = r < 0 ? log_errno(r, "cannot make an event loop") : run(&daemon, &options, TAKE(board));
	runtime_free(daemon.runtime);
	/* The claim goes before the name, so that whoever sees the name go can start a daemon. */
	sd_event_source_disable_unref(daemon.claim);
	service_free(daemon.service);
	sd_event_unref(daemon.event);
	return r == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
