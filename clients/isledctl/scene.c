/* scene: applies, saves, deletes and lists scenes. */
#include "clients/isledctl/client.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/table.h"

static void print_scenes(json_object *scenes)
{
	TABLE(table, "SCENE", "SOURCE", "WHEN", "DESCRIPTION");

	JSON_FOR_EACH(scene, scenes) {
		table_add_fields(&table, scene, "name", NULL);
		table_add(&table, "%s", json_flag(scene, "saved") ? "user" : "config");
		table_add_fields(&table, scene, "when", "description", NULL);
	}
	table_print(&table);
}

static int list_scenes(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *scenes = NULL;
	int r = client_get_property(invocation->client, "Scenes", &scenes);

	if (r < 0)
		return r;
	if (invocation->json)
		output_json(scenes);
	else if (json_length(scenes) == 0)
		puts("There are no scenes. 'isledctl scene --save NAME' keeps today's lights as one.");
	else
		print_scenes(scenes);
	return 0;
}

int run_scene(const struct invocation *invocation)
{
	bool saves = invocation_option(invocation, "save");
	bool deletes = invocation_option(invocation, "delete");

	if (saves && deletes)
		return usage_error(invocation, "give --save or --delete, not both");
	if (invocation->count == 0 && (saves || deletes || invocation->fade))
		return usage_error(invocation, "the scene's name is missing");
	if (invocation->count == 0)
		return list_scenes(invocation);
	if (!saves && !deletes)
		return client_call(invocation->client, MANAGER, "ApplyScene", NULL, "sa{ss}",
		                   invocation->arguments[0], FADE_KEYS(invocation));
	if (invocation->fade)
		return usage_error(invocation, "fade= is only for applying a scene");
	return client_call(invocation->client, MANAGER, saves ? "SaveScene" : "DeleteScene", NULL,
	                   "s", invocation->arguments[0]);
}
