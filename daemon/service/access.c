/*
 * A call that cannot be judged yet is held, and so is everything that its client sends after it.
 * Once the answer is in, the held calls go back through the connection's read queue one at a time,
 * so that none overtakes another. A call whose reply may be long is held in the same way until the
 * backlog is empty.
 *
 * The bus never gives out a unique name twice. Clients are therefore not watched: the ones that
 * have been quiet for longest are forgotten, and asked about afresh should they call again.
 */
#include "daemon/service/access.h"

#include <grp.h>
#include <string.h>

#include "daemon/service/access-query.h"
#include "daemon/service/access-rules.h"
#include "daemon/service/backlog.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"
#include "protocol/dbus/names.h"

#define ADMIN_GROUP "isled"

/* A yes is renewed in the background from half its life, so a stream never waits for polkit. */
#define YES_LIFETIME (6 * USEC_PER_SEC)
#define NO_LIFETIME USEC_PER_SEC

#define REMEMBERED_CLIENTS 256
#define MAX_CLIENTS 2048
#define MAX_WAITING_PER_USER 128 /* connections that wait for polkit */
#define MAX_OPEN_QUESTIONS 16    /* of each kind; a system bus allows us 128 in all */
#define MAX_HELD_PER_CLIENT ((size_t)2 << 20)
#define MAX_HELD ((size_t)16 << 20)
#define ALWAYS_HELD ((size_t)4 << 10) /* so that others cannot crowd out a client's first call */

enum question {
	ASK_NOTHING,
	ASK_IDENTITY,
	ASK_POLKIT,
	QUESTION_KINDS
};

struct held_call {
	struct held_call *next;
	sd_bus_message *message;
	size_t weight;
};

struct client {
	struct access *access;
	char *name;

	bool identified;
	struct caller caller;
	int polkit_answer;    /* as access_read_polkit() gave it */
	usec_t polkit_expiry; /* on CLOCK_BOOTTIME, so that a yes does not outlast a sleep */

	enum question question;
	sd_bus_slot *asking; /* NULL while the question waits for its turn */

	struct held_call *held, *last_held; /* a list, oldest first */
	size_t held_weight;
	bool first_released; /* the first held call is in the read queue */
};

struct access {
	sd_bus *bus;
	sd_bus_slot *filter;
	struct backlog_watch *backlog_watch;
	bool session;
	gid_t admin_group;

	struct client *clients[MAX_CLIENTS]; /* the latest caller last */
	size_t client_count, held_weight;
	unsigned open_questions[QUESTION_KINDS];
	struct log_limit log_limit;
};

static void drop_first_call(struct client *client)
{
	struct held_call *call = client->held;

	client->held = call->next;
	client->held_weight -= call->weight;
	client->access->held_weight -= call->weight;
	client->first_released = false;
	sd_bus_message_unref(call->message);
	free(call);
}

static void move_to_end(struct client *client)
{
	struct client **clients = client->access->clients;
	size_t last = client->access->client_count - 1, index = last;

	while (clients[index] != client)
		index--;
	memmove(&clients[index], &clients[index + 1], (last - index) * sizeof(struct client *));
	clients[last] = client;
}

static void client_free(struct client *client)
{
	while (client->held)
		drop_first_call(client);
	move_to_end(client);
	client->access->client_count--;
	sd_bus_slot_unref(client->asking);
	free(client->name);
	free(client);
}

static struct client *client_find(struct access *access, const char *name)
{
	for (size_t i = access->client_count; i-- > 0;)
		if (strcmp(access->clients[i]->name, name) == 0)
			return access->clients[i];
	return NULL;
}

/* NULL if there is no room. */
static struct client *client_add(struct access *access, const char *name)
{
	struct client *client;

	for (size_t i = 0;
	     i < access->client_count && access->client_count >= REMEMBERED_CLIENTS;) {
		client = access->clients[i];
		if (client->question == ASK_NOTHING && !client->held)
			client_free(client);
		else
			i++;
	}
	if (access->client_count >= MAX_CLIENTS)
		return NULL;

	client = NEW(struct client, 1);
	client->access = access;
	client->name = xstrdup(name);
	client->caller.admin = access->session;
	access->clients[access->client_count++] = client;
	return client;
}

static void refuse_as_too_much(sd_bus_message *call)
{
	(void)sd_bus_reply_method_errorf(
		call, ISLED_ERROR_LIMIT_EXCEEDED,
		"Too much is waiting for a check of permissions or for the bus "
		"(at most %zu MiB a connection, and %d connections a "
		"user); wait for a reply before sending more",
		MAX_HELD_PER_CLIENT >> 20, MAX_WAITING_PER_USER);
}

static void deny(const struct client *client, sd_bus_message *call)
{
	const char *who = "Only root and the " ADMIN_GROUP " group may do that";

	if (access_level_of(call) == ACCESS_CHANGE)
		who = client->polkit_answer < 0
		              ? "polkit gave no answer, so only root and the " ADMIN_GROUP
		                " group may change the lights"
		              : "Only root, the " ADMIN_GROUP
		                " group and the active local user may change the lights";
	log_debug("denied %s to user %u", sd_bus_message_get_member(call), client->caller.user);
	(void)sd_bus_reply_method_errorf(call, SD_BUS_ERROR_ACCESS_DENIED,
	                                 "%s. Use sudo, or join the group (sudo usermod -aG "
	                                 "%s $USER) and log in again",
	                                 who, ADMIN_GROUP);
}

static bool user_has_room(const struct access *access, uid_t user)
{
	unsigned waiting = 0;

	for (size_t i = 0; i < access->client_count; i++)
		waiting += access->clients[i]->question == ASK_POLKIT &&
		           access->clients[i]->caller.user == user;
	return waiting < MAX_WAITING_PER_USER;
}

enum verdict {
	ALLOWED,
	REFUSED,
	UNDECIDED
};

/* Answers a call that it refuses, and notes what has to be asked about the client. */
static enum verdict judge(struct client *client, sd_bus_message *call)
{
	enum access_level level = access_level_of(call);
	usec_t left;

	if (level == ACCESS_READ || client->caller.admin)
		return ALLOWED;
	if (!client->identified) {
		client->question = ASK_IDENTITY;
		return UNDECIDED;
	}

	left = client->polkit_expiry - clock_read(CLOCK_BOOTTIME);
	if (level == ACCESS_ADMIN || (left > 0 && client->polkit_answer <= 0)) {
		deny(client, call);
		return REFUSED;
	}
	if (left < YES_LIFETIME / 2 && client->question == ASK_NOTHING &&
	    user_has_room(client->access, client->caller.user))
		client->question = ASK_POLKIT;
	if (left > 0)
		return ALLOWED;
	if (client->question == ASK_POLKIT)
		return UNDECIDED;
	refuse_as_too_much(call);
	return REFUSED;
}

static void release_next_call(struct client *client)
{
	while (client->held && !client->first_released) {
		sd_bus_message *call = client->held->message;
		enum verdict verdict = judge(client, call);

		if (verdict == UNDECIDED)
			return;
		if (verdict == ALLOWED && sd_bus_enqueue_for_read(client->access->bus, call) >= 0)
			client->first_released = true;
		else
			drop_first_call(client);
	}
}

static void hold(struct client *client, sd_bus_message *message)
{
	size_t weight = access_weigh(message, MAX_HELD_PER_CLIENT);
	size_t own = client->held_weight + weight, all = client->access->held_weight + weight;
	struct held_call *call;

	if (own > MAX_HELD_PER_CLIENT || (all > MAX_HELD && own > ALWAYS_HELD)) {
		refuse_as_too_much(message);
		return;
	}
	call = NEW(struct held_call, 1);
	call->message = sd_bus_message_ref(message);
	call->weight = weight;
	if (client->held)
		client->last_held->next = call;
	else
		client->held = call;
	client->last_held = call;
	client->held_weight = own;
	client->access->held_weight = all;
}

/* Refuses the held calls of a client that left before the bus could identify it. */
static void give_up_on(struct client *client)
{
	while (client->held) {
		sd_bus_message *call = client->held->message;

		if (log_limit_allows(&client->access->log_limit, clock_now()))
			log_warning(
				"ignored %s from %s, which left before the bus could say who it "
				"was; a caller has to wait for its first reply",
				sd_bus_message_get_member(call), client->name);
		(void)sd_bus_reply_method_errorf(call, SD_BUS_ERROR_ACCESS_DENIED,
		                                 "The bus did not say who is calling");
		drop_first_call(client);
	}
}

static void ask(struct client *client);

static int on_answer(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	struct client *client = userdata;
	struct access *access = client->access;
	enum question question = client->question;

	access->open_questions[question]--;
	client->asking = sd_bus_slot_unref(client->asking);
	client->question = ASK_NOTHING;

	if (question == ASK_POLKIT) {
		client->polkit_answer = access_read_polkit(reply);
		client->polkit_expiry = clock_read(CLOCK_BOOTTIME) +
		                        (client->polkit_answer > 0 ? YES_LIFETIME : NO_LIFETIME);
	} else if (access_read_identity(reply, access->admin_group, &client->caller) >= 0) {
		client->identified = true;
	} else {
		give_up_on(client);
	}
	release_next_call(client);

	for (size_t i = 0; i < access->client_count; i++)
		ask(access->clients[i]);
	return 1;
}

/* Sends the client's question, unless too many are open. on_answer() tries again. */
static void ask(struct client *client)
{
	struct access *access = client->access;
	int r;

	if (client->question == ASK_NOTHING || client->asking ||
	    access->open_questions[client->question] == MAX_OPEN_QUESTIONS)
		return;
	r = (client->question == ASK_POLKIT ? access_ask_polkit : access_ask_identity)(
		access->bus, client->name, on_answer, client, &client->asking);
	if (r >= 0)
		access->open_questions[client->question]++;
	else if (log_limit_allows(&access->log_limit, clock_now()))
		log_errno(r, "cannot check the permissions of %s", client->name);
}

static void on_backlog_emptied(void *userdata)
{
	struct access *access = userdata;

	for (size_t i = 0; i < access->client_count; i++) {
		release_next_call(access->clients[i]);
		ask(access->clients[i]);
	}
}

/* Whether an allowed call has to wait for on_backlog_emptied(). */
static bool waits_for_bus(struct access *access, sd_bus_message *call)
{
	if (backlog_is_empty(access->bus) || !access_reply_may_be_long(call))
		return false;
	backlog_watch_start(access->backlog_watch);
	return true;
}

static bool is_released(const struct client *client, const sd_bus_message *call)
{
	return client && client->first_released && client->held->message == call;
}

/* Whether the call goes on to its handler now. */
static bool admit(struct client *client, sd_bus_message *call)
{
	enum verdict verdict = UNDECIDED;

	if (is_released(client, call)) {
		client->first_released = false;
		if (waits_for_bus(client->access, call))
			return false;
		drop_first_call(client);
		release_next_call(client);
		return true;
	}
	if (!client->held)
		verdict = judge(client, call);
	if (verdict == ALLOWED && waits_for_bus(client->access, call))
		verdict = UNDECIDED;
	if (verdict == UNDECIDED)
		hold(client, call);
	return verdict == ALLOWED;
}

/* Even a refusal would add to a full backlog, so the call gets no reply. */
static void ignore(struct access *access, sd_bus_message *call)
{
	if (log_limit_allows(&access->log_limit, clock_now()))
		log_warning("ignored %s from %s, because the bus takes no more messages from us; "
		            "some client has stopped reading",
		            sd_bus_message_get_member(call), sd_bus_message_get_sender(call));
}

/* The filter. Returns 1 to keep sd-bus from dispatching the message. */
static int on_message(sd_bus_message *message, void *userdata, sd_bus_error *error UNUSED)
{
	const char *sender = sd_bus_message_get_sender(message);
	struct access *access = userdata;
	struct client *client;
	bool admitted;

	if (!sender)
		return 0;
	/*
	 * The bus checks the sender in our match rules for broadcasts only, and sd-bus cannot. So
	 * drop signals addressed to us: anyone could forge logind's, or a NameOwnerChanged.
	 */
	if (sd_bus_message_is_signal(message, NULL, NULL))
		return sender[0] == ':' && sd_bus_message_get_destination(message);
	if (!sd_bus_message_is_method_call(message, NULL, NULL))
		return 0;

	client = client_find(access, sender);
	if (backlog_is_full(access->bus) && !is_released(client, message)) {
		ignore(access, message);
		return 1;
	}
	if (!client && (access->session || access_level_of(message) == ACCESS_READ) &&
	    !waits_for_bus(access, message))
		return 0;
	if (!client)
		client = client_add(access, sender);
	if (!client) {
		refuse_as_too_much(message);
		return 1;
	}
	move_to_end(client);

	admitted = admit(client, message);
	ask(client);
	return !admitted;
}

DEFINE_CLEANUP(struct access *, access_free)

int access_new(sd_bus *bus, bool session, struct access **ret)
{
	CLEANUP(access_free) struct access *access = NEW(struct access, 1);
	const struct group *group = session ? NULL : getgrnam(ADMIN_GROUP);
	int r;

	access->bus = sd_bus_ref(bus);
	access->session = session;
	access->admin_group = group ? group->gr_gid : ACCESS_NO_GROUP;
	if (!session && !group)
		log_info("there is no " ADMIN_GROUP " group, so only root has full access");

	r = backlog_watch_new(bus, on_backlog_emptied, access, &access->backlog_watch);
	if (r >= 0)
		r = sd_bus_add_filter(bus, &access->filter, on_message, access);
	if (r < 0)
		return r;
	*ret = TAKE(access);
	return 0;
}

void access_free(struct access *access)
{
	if (!access)
		return;
	while (access->client_count > 0)
		client_free(access->clients[access->client_count - 1]);
	sd_bus_slot_unref(access->filter);
	backlog_watch_free(access->backlog_watch);
	sd_bus_unref(access->bus);
	free(access);
}

struct caller access_get_caller(struct access *access, sd_bus_message *call)
{
	const char *sender = sd_bus_message_get_sender(call);
	const struct client *client;

	if (access->session)
		return (struct caller){ .user = geteuid(), .admin = true };
	client = sender ? client_find(access, sender) : NULL;
	return client && client->identified ? client->caller : (struct caller){ .user = (uid_t)-1 };
}
