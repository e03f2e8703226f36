/* From what the engine returns to what a caller hears. */
#include <errno.h>

#include "daemon/service/objects.h"

int error_from_problem(sd_bus_error *error, int code, const struct problem *problem)
{
	static const struct {
		int code;
		const char *name;
	} names[] = {
		{ -ENXIO, ISLED_ERROR_UNKNOWN_TARGET },     { -ENOENT, ISLED_ERROR_UNKNOWN_EFFECT },
		{ -ESRCH, ISLED_ERROR_UNKNOWN_CUE },        { -EINVAL, ISLED_ERROR_INVALID_VALUE },
		{ -EOPNOTSUPP, ISLED_ERROR_NOT_SUPPORTED }, { -E2BIG, ISLED_ERROR_LIMIT_EXCEEDED },
		{ -EACCES, SD_BUS_ERROR_ACCESS_DENIED },    { -ENODATA, ISLED_ERROR_UNKNOWN_INPUT },
		{ -ENOMSG, ISLED_ERROR_UNKNOWN_SCENE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i].code == code)
			return sd_bus_error_set(error, names[i].name, problem->text);
	return sd_bus_error_set_errno(error, code);
}

int reply_to_change(struct object *object, sd_bus_message *call, int result,
                    const struct problem *problem, sd_bus_error *error)
{
	if (result < 0)
		return error_from_problem(error, result, problem);
	runtime_update(runtime_of(object));
	leases_update(object->service, call);
	return sd_bus_reply_method_return(call, "");
}
