#pragma once

#include "server/core/services.hpp"
#include "server/http/body_claim.hpp"
#include "server/http/router.hpp"
#include "server/media/media_folder.hpp"

namespace tactus::server::http {

/// /healthz and /metrics.
void addMonitoringRoutes(Router& router, const Services& services);

/// /api/request.
void addRequestRoute(Router& router, const Services& services, const BodyClaim::Total& arriving);

/// The page's own files, for those with the right that it `needs`. Only with TACTUS_WEB.
void addPageRoutes(Router& router, Right needs);

/// /api/media. Only with TACTUS_WEB.
void addMediaRoutes(Router& router, Scheduler& workers, const MediaFolder& media);

}  // namespace tactus::server::http
