/* The names on the bus. The XML files beside this one describe the interfaces. */
#pragma once

#define ISLED_BUS_NAME "org.isled"
#define ISLED_MANAGER_PATH "/org/isled"
#define ISLED_CONTROLLER_PREFIX "/org/isled/controller"

#define ISLED_MANAGER_INTERFACE "org.isled.Manager"
#define ISLED_CONTROLLER_INTERFACE "org.isled.Controller"
#define ISLED_GPIO_INTERFACE "org.isled.Gpio"
#define ISLED_DIAGNOSTICS_INTERFACE "org.isled.Diagnostics"

/* A match rule for the daemon joining or leaving the bus. */
#define ISLED_OWNER_MATCH \
	"type='signal',sender='org.freedesktop.DBus',interface='org.freedesktop.DBus'," \
	"member='NameOwnerChanged',arg0='" ISLED_BUS_NAME "'"

#define ISLED_ERROR_UNKNOWN_TARGET "org.isled.Error.UnknownTarget"
#define ISLED_ERROR_UNKNOWN_EFFECT "org.isled.Error.UnknownEffect"
#define ISLED_ERROR_UNKNOWN_CUE "org.isled.Error.UnknownCue"
#define ISLED_ERROR_UNKNOWN_INPUT "org.isled.Error.UnknownInput"
#define ISLED_ERROR_UNKNOWN_SCENE "org.isled.Error.UnknownScene"
#define ISLED_ERROR_INVALID_VALUE "org.isled.Error.InvalidValue"
#define ISLED_ERROR_INVALID_CONFIG "org.isled.Error.InvalidConfig"
#define ISLED_ERROR_NOT_SUPPORTED "org.isled.Error.NotSupported"
#define ISLED_ERROR_OFFLINE "org.isled.Error.Offline"
#define ISLED_ERROR_LIMIT_EXCEEDED "org.isled.Error.LimitExceeded"
