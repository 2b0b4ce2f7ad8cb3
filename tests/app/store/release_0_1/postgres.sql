-- Written by release 0.1.0: a secure, an insecure, a cancelled and a queued job, and two uploads.
-- The JSON file beside it has that release's answers. Neither is ever edited or made again.
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.costs (
    job_id text NOT NULL,
    station text NOT NULL,
    date date NOT NULL,
    "position" integer NOT NULL,
    purchase double precision NOT NULL,
    losses double precision NOT NULL,
    shedding double precision NOT NULL,
    total double precision NOT NULL,
    demand_kwh double precision NOT NULL,
    shed_kwh double precision NOT NULL
);
CREATE TABLE public.dispatch (
    job_id text NOT NULL,
    station text NOT NULL,
    date date NOT NULL,
    "position" integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.jobs (
    id text NOT NULL,
    owner text NOT NULL,
    status text NOT NULL,
    day date NOT NULL,
    time_limit_s double precision NOT NULL,
    key_digest text,
    body_digest text,
    attempts integer NOT NULL,
    crashes integer NOT NULL,
    lease_expires_at timestamp with time zone,
    progress json,
    error json,
    secure boolean,
    total_cost double precision,
    currency text,
    solve_seconds double precision,
    created_at timestamp with time zone NOT NULL,
    started_at timestamp with time zone,
    finished_at timestamp with time zone,
    CONSTRAINT ck_jobs_status CHECK ((status = ANY (ARRAY['queued'::text, 'running'::text, 'succeeded'::text, 'failed'::text, 'cancelled'::text])))
);
CREATE TABLE public.prices (
    job_id text NOT NULL,
    bus text NOT NULL,
    period integer NOT NULL,
    period_start timestamp with time zone NOT NULL,
    price double precision NOT NULL
);
CREATE TABLE public.requests (
    job_id text NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.results (
    job_id text NOT NULL,
    document text NOT NULL,
    comparison text NOT NULL
);
CREATE TABLE public.uploads (
    id text NOT NULL,
    owner text NOT NULL,
    kind text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    used_at timestamp with time zone NOT NULL,
    summary json NOT NULL,
    warnings json NOT NULL,
    data json NOT NULL
);
CREATE TABLE public.voltages (
    job_id text NOT NULL,
    bus text NOT NULL,
    period integer NOT NULL,
    "position" integer NOT NULL,
    period_start timestamp with time zone NOT NULL,
    min_voltage_pu double precision NOT NULL,
    max_voltage_pu double precision NOT NULL
);
CREATE TABLE public.workers (
    id text NOT NULL,
    host text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
INSERT INTO public.alembic_version VALUES
	('0001');
INSERT INTO public.costs VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', 'depot', '2026-01-13', 0, 587.2957385130162, 29.36478692565081, 0, 616.660525438667, 2791.369654466204, 0),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', 'market', '2026-01-13', 1, 335.6783006929781, 16.783915034648906, 0, 352.46221572762704, 1678.3915034648905, 0),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', 'Zürich''s', '2026-01-13', 0, 72.12, 3.6060000000000003, 1674.8217926797222, 1750.5477926797223, 2791.369654466204, 2791.369654466204);
INSERT INTO public.dispatch VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', 'depot', '2026-01-13', 0, '{"station":"depot","date":"2026-01-13","demand_kw":[39.3571,24.5999,14.7982,9.6288,12.4074,33.7238,83.8485,148.3953,188.3272,186.4226,165.7896,150.6562,142.2066,133.9298,128.4461,135.7425,159.9259,190.0825,206.4349,196.7318,165.1421,125.4183,89.0013,60.3533],"grid_kw":[44.3571,29.5999,19.7982,14.6288,17.4074,38.7238,88.8485,153.3953,193.3272,191.4226,170.7896,155.6562,147.2066,138.9298,133.4461,143.9004,224.9259,195.0825,102.4349,0.0,5.0,305.0,284.4514,125.3533],"least_grid_kw":[5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,164.9259,195.0825,0.0,0.0,0.0,201.7318,66.8739,5.0],"most_grid_kw":[253.7117,189.3103,143.7551,114.0269,101.8344,120.76,194.9797,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,195.0825,107.4349,0.0,107.4349,320.0,320.0,320.0],"ev_kw":[39.3571,24.5999,14.7982,9.6288,12.4074,33.7238,83.8485,148.3953,188.3272,186.4226,165.7896,150.6562,142.2066,133.9298,128.4461,135.7425,159.9259,190.0825,157.4349,49.0,0.0,300.0,276.2935,60.3533],"charge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,3.1579,60.0,0.0,0.0,0.0,0.0,0.0,3.1579,60.0],"discharge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,60.0,54.0,0.0,0.0,0.0,0.0],"shed_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"stored_kwh":[60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,63.0,120.0,120.0,56.8421,0.0,0.0,0.0,3.0,60.0]}'),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', 'market', '2026-01-13', 1, '{"station":"market","date":"2026-01-13","demand_kw":[14.6529,8.8128,5.738,7.4277,20.2827,50.5586,89.6255,113.8651,112.7839,100.3276,91.1712,86.0325,80.9662,77.551,81.7899,96.1129,113.9402,123.4743,117.4891,98.5282,74.7872,53.0556,35.969,23.4493],"grid_kw":[14.6529,8.8128,5.738,7.4277,20.2827,50.5586,89.6255,113.8651,112.7839,100.3276,91.1712,86.0325,80.9662,77.551,81.7899,96.1129,113.9402,123.4743,117.4891,98.5282,74.7872,53.0556,35.969,23.4493],"least_grid_kw":[14.6529,8.8128,5.738,7.4277,20.2827,50.5586,89.6255,113.8651,112.7839,100.3276,91.1712,86.0325,80.9662,77.551,81.7899,96.1129,113.9402,123.4743,117.4891,98.5282,74.7872,53.0556,35.969,23.4493],"most_grid_kw":[14.6529,8.8128,5.738,7.4277,20.2827,50.5586,89.6255,113.8651,112.7839,100.3276,91.1712,86.0325,80.9662,77.551,81.7899,96.1129,113.9402,123.4743,117.4891,98.5282,74.7872,53.0556,35.969,23.4493],"ev_kw":[14.6529,8.8128,5.738,7.4277,20.2827,50.5586,89.6255,113.8651,112.7839,100.3276,91.1712,86.0325,80.9662,77.551,81.7899,96.1129,113.9402,123.4743,117.4891,98.5282,74.7872,53.0556,35.969,23.4493],"charge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"discharge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"shed_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"stored_kwh":[40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0,40.0]}'),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', 'Zürich''s', '2026-01-13', 0, '{"station":"Zürich''s","date":"2026-01-13","demand_kw":[39.3571,24.5999,14.7982,9.6288,12.4074,33.7238,83.8485,148.3953,188.3272,186.4226,165.7896,150.6562,142.2066,133.9298,128.4461,135.7425,159.9259,190.0825,206.4349,196.7318,165.1421,125.4183,89.0013,60.3533],"grid_kw":[5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0],"least_grid_kw":[5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0],"most_grid_kw":[5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0,5.0],"ev_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"charge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"discharge_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0],"shed_kw":[39.3571,24.5999,14.7982,9.6288,12.4074,33.7238,83.8485,148.3953,188.3272,186.4226,165.7896,150.6562,142.2066,133.9298,128.4461,135.7425,159.9259,190.0825,206.4349,196.7318,165.1421,125.4183,89.0013,60.3533],"stored_kwh":[60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0,60.0]}');
INSERT INTO public.jobs VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', 'north', 'succeeded', '2027-01-14', 120, NULL, NULL, 1, 0, NULL, '{"stage": "done", "iteration": 2, "seconds": 2.282649515999992, "lower_bound": 963.8708431655303, "upper_bound": 969.1227411662941}', NULL, true, 969.1227411662941, 'CNY', 2.282649515999992, '2026-12-23 05:19:23.302134+00', '2026-12-23 05:19:24.040989+00', '2026-12-23 05:19:26.531429+00'),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', 'south', 'succeeded', '2027-01-14', 120, NULL, NULL, 1, 0, NULL, '{"stage": "done", "iteration": 1, "seconds": 4.279035238000006, "lower_bound": 611.3876274379027, "upper_bound": null}', NULL, false, 1750.5477926797223, 'CNY', 4.279035238000006, '2026-12-23 05:19:23.347593+00', '2026-12-23 05:19:26.545035+00', '2026-12-23 05:19:31.02764+00'),
	('6da185a7-8fa2-4fdf-9d91-a700471a62c5', 'north', 'cancelled', '2027-01-14', 120, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-23 05:19:38.175592+00', NULL, '2026-12-23 05:19:38.194475+00'),
	('25d08f69-8c94-4a80-8bea-6d1dfcd18145', 'north', 'queued', '2027-01-15', 120, 'd618fb157a4b382e92fcd4a830c5fa8adef45a809543c524f7904e38f867dac8', '27ec3271336de6a39128bf47ea45c201d1a9c216ffc2eaae18e72e56e7af960b', 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-23 05:19:38.28772+00', NULL, NULL);
INSERT INTO public.prices VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 0, '2027-01-13 23:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 1, '2027-01-14 00:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 2, '2027-01-14 01:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 3, '2027-01-14 02:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 4, '2027-01-14 03:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 5, '2027-01-14 04:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 6, '2027-01-14 05:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 7, '2027-01-14 06:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 8, '2027-01-14 07:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 9, '2027-01-14 08:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 10, '2027-01-14 09:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 11, '2027-01-14 10:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 12, '2027-01-14 11:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 13, '2027-01-14 12:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 14, '2027-01-14 13:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 15, '2027-01-14 14:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 16, '2027-01-14 15:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 17, '2027-01-14 16:00:00+00', 0.201),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 18, '2027-01-14 17:00:00+00', 0.222),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 19, '2027-01-14 18:00:00+00', 0.246),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 20, '2027-01-14 19:00:00+00', 0.222),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 21, '2027-01-14 20:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 22, '2027-01-14 21:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 23, '2027-01-14 22:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 0, '2027-01-13 23:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 1, '2027-01-14 00:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 2, '2027-01-14 01:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 3, '2027-01-14 02:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 4, '2027-01-14 03:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 5, '2027-01-14 04:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 6, '2027-01-14 05:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 7, '2027-01-14 06:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 8, '2027-01-14 07:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 9, '2027-01-14 08:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 10, '2027-01-14 09:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 11, '2027-01-14 10:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 12, '2027-01-14 11:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 13, '2027-01-14 12:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 14, '2027-01-14 13:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 15, '2027-01-14 14:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 16, '2027-01-14 15:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 17, '2027-01-14 16:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 18, '2027-01-14 17:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 19, '2027-01-14 18:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 20, '2027-01-14 19:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 21, '2027-01-14 20:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 22, '2027-01-14 21:00:00+00', 0.2),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 23, '2027-01-14 22:00:00+00', 0.2),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 0, '2027-01-13 23:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 1, '2027-01-14 00:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 2, '2027-01-14 01:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 3, '2027-01-14 02:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 4, '2027-01-14 03:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 5, '2027-01-14 04:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 6, '2027-01-14 05:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 7, '2027-01-14 06:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 8, '2027-01-14 07:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 9, '2027-01-14 08:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 10, '2027-01-14 09:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 11, '2027-01-14 10:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 12, '2027-01-14 11:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 13, '2027-01-14 12:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 14, '2027-01-14 13:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 15, '2027-01-14 14:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 16, '2027-01-14 15:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 17, '2027-01-14 16:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 18, '2027-01-14 17:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 19, '2027-01-14 18:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 20, '2027-01-14 19:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 21, '2027-01-14 20:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 22, '2027-01-14 21:00:00+00', 0.601),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 23, '2027-01-14 22:00:00+00', 0.601);
INSERT INTO public.requests VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '{"day":"2027-01-14","timezone":"Europe/Amsterdam","step_minutes":60,"currency":"CNY","weather":{"history":{"time":["2026-01-13T00:00","2026-01-13T01:00","2026-01-13T02:00","2026-01-13T03:00","2026-01-13T04:00","2026-01-13T05:00","2026-01-13T06:00","2026-01-13T07:00","2026-01-13T08:00","2026-01-13T09:00","2026-01-13T10:00","2026-01-13T11:00","2026-01-13T12:00","2026-01-13T13:00","2026-01-13T14:00","2026-01-13T15:00","2026-01-13T16:00","2026-01-13T17:00","2026-01-13T18:00","2026-01-13T19:00","2026-01-13T20:00","2026-01-13T21:00","2026-01-13T22:00","2026-01-13T23:00"],"temperature_c":[-6.12,-6.6,-6.9,-7.0,-6.9,-6.6,-6.12,-5.5,-4.78,-4.0,-3.22,-2.5,-1.88,-1.4,-1.1,-1.0,-1.1,-1.4,-1.88,-2.5,-3.22,-4.0,-4.78,-5.5],"precipitation_mm":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0]},"forecast":null},"network":{"nominal_kv":10.0,"source_bus":"1","source_voltage_pu":1.0,"source_r_ohm":0.0,"source_x_ohm":0.0,"min_voltage_pu":0.95,"max_voltage_pu":1.05,"buses":[],"lines":[{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"1","to_bus":"2","r_ohm":2.0,"x_ohm":1.0,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"3","r_ohm":4.0,"x_ohm":2.0,"max_current_a":31.0,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"4","r_ohm":3.0,"x_ohm":1.5,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0}],"transformers":[],"loads":[{"bus":"3","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true},{"bus":"4","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true}],"shunts":[],"profiles":{"homes":[0.4,0.4,0.4,0.4,0.4,0.4,0.4,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,1.0,1.0,1.0,1.0,0.6,0.6,0.6]}},"stations":[{"id":"depot","bus":"3","vehicles":250.0,"charger_limit_kw":300.0,"grid_limit_kw":320.0,"shift_hours":0.0,"flexibility_hours":2.0,"fixed_load_kw":5.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":120.0,"power_kw":60.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null},{"id":"market","bus":"4","vehicles":150.0,"charger_limit_kw":200.0,"grid_limit_kw":220.0,"shift_hours":-1.0,"flexibility_hours":0.0,"fixed_load_kw":0.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":80.0,"power_kw":40.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null}],"tariff":{"floor":0.2,"cap":1.0,"resolution":0.001,"max_ramp":null,"min_spread":null,"peak_hours":[],"valley_hours":[]},"costs":{"loss_factor":0.05,"shedding_penalty":0.6},"fleet":{"base_consumption_kwh_per_km":0.18,"battery_best_temperature_c":25.0,"battery_best_saving":0.15,"battery_best_width_c":3.0,"battery_cold_per_c":0.01,"comfort_temperature_c":21.0,"comfort_half_band_c":0.0,"heating_per_c":0.008,"cooling_per_c":0.006,"wet_road_share":0.1,"wet_road_rate_per_mm":0.05,"rain_per_mm":0.001,"rain_limit_mm":10.0,"daily_distance_km":40.0,"travel_peaks":[{"weight":0.35,"centre_hour":8.0,"width_hours":1.5},{"weight":0.2,"centre_hour":12.5,"width_hours":2.0},{"weight":0.45,"centre_hour":18.0,"width_hours":2.0}],"delays":[{"weight":0.6,"shape":1.5,"scale_hours":0.6},{"weight":0.4,"shape":4.0,"scale_hours":1.0}],"charging_efficiency":0.95,"weekend":null},"uncertainty":{"method":"so","scenarios":30,"confidence":0.8,"radius_kwh":null,"copula_radius":null,"demand_margin":0.0,"headroom_budget":0.01},"solver":{"ties":"worst_case","master":"search","time_limit_s":120.0,"seed":0}}'),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '{"day":"2027-01-14","timezone":"Europe/Amsterdam","step_minutes":60,"currency":"CNY","weather":{"history":{"time":["2026-01-13T00:00","2026-01-13T01:00","2026-01-13T02:00","2026-01-13T03:00","2026-01-13T04:00","2026-01-13T05:00","2026-01-13T06:00","2026-01-13T07:00","2026-01-13T08:00","2026-01-13T09:00","2026-01-13T10:00","2026-01-13T11:00","2026-01-13T12:00","2026-01-13T13:00","2026-01-13T14:00","2026-01-13T15:00","2026-01-13T16:00","2026-01-13T17:00","2026-01-13T18:00","2026-01-13T19:00","2026-01-13T20:00","2026-01-13T21:00","2026-01-13T22:00","2026-01-13T23:00"],"temperature_c":[-6.12,-6.6,-6.9,-7.0,-6.9,-6.6,-6.12,-5.5,-4.78,-4.0,-3.22,-2.5,-1.88,-1.4,-1.1,-1.0,-1.1,-1.4,-1.88,-2.5,-3.22,-4.0,-4.78,-5.5],"precipitation_mm":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0]},"forecast":null},"network":{"nominal_kv":10.0,"source_bus":"1","source_voltage_pu":1.0,"source_r_ohm":0.0,"source_x_ohm":0.0,"min_voltage_pu":0.99,"max_voltage_pu":1.05,"buses":[],"lines":[{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"1","to_bus":"2","r_ohm":2.0,"x_ohm":1.0,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"3","r_ohm":4.0,"x_ohm":2.0,"max_current_a":31.0,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"4","r_ohm":3.0,"x_ohm":1.5,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0}],"transformers":[],"loads":[{"bus":"3","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true},{"bus":"4","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true}],"shunts":[],"profiles":{"homes":[0.4,0.4,0.4,0.4,0.4,0.4,0.4,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,1.0,1.0,1.0,1.0,0.6,0.6,0.6]}},"stations":[{"id":"Zürich''s","bus":"3","vehicles":250.0,"charger_limit_kw":300.0,"grid_limit_kw":320.0,"shift_hours":0.0,"flexibility_hours":2.0,"fixed_load_kw":5.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":120.0,"power_kw":60.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null}],"tariff":{"floor":0.2,"cap":1.0,"resolution":0.001,"max_ramp":null,"min_spread":null,"peak_hours":[],"valley_hours":[]},"costs":{"loss_factor":0.05,"shedding_penalty":0.6},"fleet":{"base_consumption_kwh_per_km":0.18,"battery_best_temperature_c":25.0,"battery_best_saving":0.15,"battery_best_width_c":3.0,"battery_cold_per_c":0.01,"comfort_temperature_c":21.0,"comfort_half_band_c":0.0,"heating_per_c":0.008,"cooling_per_c":0.006,"wet_road_share":0.1,"wet_road_rate_per_mm":0.05,"rain_per_mm":0.001,"rain_limit_mm":10.0,"daily_distance_km":40.0,"travel_peaks":[{"weight":0.35,"centre_hour":8.0,"width_hours":1.5},{"weight":0.2,"centre_hour":12.5,"width_hours":2.0},{"weight":0.45,"centre_hour":18.0,"width_hours":2.0}],"delays":[{"weight":0.6,"shape":1.5,"scale_hours":0.6},{"weight":0.4,"shape":4.0,"scale_hours":1.0}],"charging_efficiency":0.95,"weekend":null},"uncertainty":{"method":"so","scenarios":30,"confidence":0.8,"radius_kwh":null,"copula_radius":null,"demand_margin":0.0,"headroom_budget":0.01},"solver":{"ties":"worst_case","master":"search","time_limit_s":120.0,"seed":0}}'),
	('6da185a7-8fa2-4fdf-9d91-a700471a62c5', '{"day":"2027-01-14","timezone":"Europe/Amsterdam","step_minutes":60,"currency":"CNY","weather":{"history":{"time":["2026-01-13T00:00","2026-01-13T01:00","2026-01-13T02:00","2026-01-13T03:00","2026-01-13T04:00","2026-01-13T05:00","2026-01-13T06:00","2026-01-13T07:00","2026-01-13T08:00","2026-01-13T09:00","2026-01-13T10:00","2026-01-13T11:00","2026-01-13T12:00","2026-01-13T13:00","2026-01-13T14:00","2026-01-13T15:00","2026-01-13T16:00","2026-01-13T17:00","2026-01-13T18:00","2026-01-13T19:00","2026-01-13T20:00","2026-01-13T21:00","2026-01-13T22:00","2026-01-13T23:00"],"temperature_c":[-6.12,-6.6,-6.9,-7.0,-6.9,-6.6,-6.12,-5.5,-4.78,-4.0,-3.22,-2.5,-1.88,-1.4,-1.1,-1.0,-1.1,-1.4,-1.88,-2.5,-3.22,-4.0,-4.78,-5.5],"precipitation_mm":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0]},"forecast":null},"network":{"nominal_kv":10.0,"source_bus":"1","source_voltage_pu":1.0,"source_r_ohm":0.0,"source_x_ohm":0.0,"min_voltage_pu":0.95,"max_voltage_pu":1.05,"buses":[],"lines":[{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"1","to_bus":"2","r_ohm":2.0,"x_ohm":1.0,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"3","r_ohm":4.0,"x_ohm":2.0,"max_current_a":31.0,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"4","r_ohm":3.0,"x_ohm":1.5,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0}],"transformers":[],"loads":[{"bus":"3","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true},{"bus":"4","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true}],"shunts":[],"profiles":{"homes":[0.4,0.4,0.4,0.4,0.4,0.4,0.4,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,1.0,1.0,1.0,1.0,0.6,0.6,0.6]}},"stations":[{"id":"depot","bus":"3","vehicles":250.0,"charger_limit_kw":300.0,"grid_limit_kw":320.0,"shift_hours":0.0,"flexibility_hours":2.0,"fixed_load_kw":5.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":120.0,"power_kw":60.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null},{"id":"market","bus":"4","vehicles":150.0,"charger_limit_kw":200.0,"grid_limit_kw":220.0,"shift_hours":-1.0,"flexibility_hours":0.0,"fixed_load_kw":0.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":80.0,"power_kw":40.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null}],"tariff":{"floor":0.2,"cap":1.0,"resolution":0.001,"max_ramp":null,"min_spread":null,"peak_hours":[],"valley_hours":[]},"costs":{"loss_factor":0.05,"shedding_penalty":0.6},"fleet":{"base_consumption_kwh_per_km":0.18,"battery_best_temperature_c":25.0,"battery_best_saving":0.15,"battery_best_width_c":3.0,"battery_cold_per_c":0.01,"comfort_temperature_c":21.0,"comfort_half_band_c":0.0,"heating_per_c":0.008,"cooling_per_c":0.006,"wet_road_share":0.1,"wet_road_rate_per_mm":0.05,"rain_per_mm":0.001,"rain_limit_mm":10.0,"daily_distance_km":40.0,"travel_peaks":[{"weight":0.35,"centre_hour":8.0,"width_hours":1.5},{"weight":0.2,"centre_hour":12.5,"width_hours":2.0},{"weight":0.45,"centre_hour":18.0,"width_hours":2.0}],"delays":[{"weight":0.6,"shape":1.5,"scale_hours":0.6},{"weight":0.4,"shape":4.0,"scale_hours":1.0}],"charging_efficiency":0.95,"weekend":null},"uncertainty":{"method":"so","scenarios":30,"confidence":0.8,"radius_kwh":null,"copula_radius":null,"demand_margin":0.0,"headroom_budget":0.01},"solver":{"ties":"worst_case","master":"search","time_limit_s":120.0,"seed":0}}'),
	('25d08f69-8c94-4a80-8bea-6d1dfcd18145', '{"day":"2027-01-15","timezone":"Europe/Amsterdam","step_minutes":60,"currency":"CNY","weather":{"history":{"time":["2026-01-13T00:00","2026-01-13T01:00","2026-01-13T02:00","2026-01-13T03:00","2026-01-13T04:00","2026-01-13T05:00","2026-01-13T06:00","2026-01-13T07:00","2026-01-13T08:00","2026-01-13T09:00","2026-01-13T10:00","2026-01-13T11:00","2026-01-13T12:00","2026-01-13T13:00","2026-01-13T14:00","2026-01-13T15:00","2026-01-13T16:00","2026-01-13T17:00","2026-01-13T18:00","2026-01-13T19:00","2026-01-13T20:00","2026-01-13T21:00","2026-01-13T22:00","2026-01-13T23:00"],"temperature_c":[-6.12,-6.6,-6.9,-7.0,-6.9,-6.6,-6.12,-5.5,-4.78,-4.0,-3.22,-2.5,-1.88,-1.4,-1.1,-1.0,-1.1,-1.4,-1.88,-2.5,-3.22,-4.0,-4.78,-5.5],"precipitation_mm":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0]},"forecast":null},"network":{"nominal_kv":10.0,"source_bus":"1","source_voltage_pu":1.0,"source_r_ohm":0.0,"source_x_ohm":0.0,"min_voltage_pu":0.95,"max_voltage_pu":1.05,"buses":[],"lines":[{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"1","to_bus":"2","r_ohm":2.0,"x_ohm":1.0,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"3","r_ohm":4.0,"x_ohm":2.0,"max_current_a":31.0,"b_microsiemens":0.0,"g_microsiemens":0.0},{"id":null,"closed":true,"energized_from":null,"parallel":1,"from_bus":"2","to_bus":"4","r_ohm":3.0,"x_ohm":1.5,"max_current_a":null,"b_microsiemens":0.0,"g_microsiemens":0.0}],"transformers":[],"loads":[{"bus":"3","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true},{"bus":"4","kw":300.0,"kvar":90.0,"profile":"homes","id":null,"in_service":true}],"shunts":[],"profiles":{"homes":[0.4,0.4,0.4,0.4,0.4,0.4,0.4,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,0.6,1.0,1.0,1.0,1.0,0.6,0.6,0.6]}},"stations":[{"id":"depot","bus":"3","vehicles":250.0,"charger_limit_kw":300.0,"grid_limit_kw":320.0,"shift_hours":0.0,"flexibility_hours":2.0,"fixed_load_kw":5.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":120.0,"power_kw":60.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null},{"id":"market","bus":"4","vehicles":150.0,"charger_limit_kw":200.0,"grid_limit_kw":220.0,"shift_hours":-1.0,"flexibility_hours":0.0,"fixed_load_kw":0.0,"power_factor":0.98,"curtailment_cost":0.6,"storage":{"capacity_kwh":80.0,"power_kw":40.0,"initial_soc":0.5,"min_soc":0.0,"max_soc":1.0,"charge_efficiency":0.95,"discharge_efficiency":0.95},"metered":null,"fleet":null}],"tariff":{"floor":0.2,"cap":1.0,"resolution":0.001,"max_ramp":null,"min_spread":null,"peak_hours":[],"valley_hours":[]},"costs":{"loss_factor":0.05,"shedding_penalty":0.6},"fleet":{"base_consumption_kwh_per_km":0.18,"battery_best_temperature_c":25.0,"battery_best_saving":0.15,"battery_best_width_c":3.0,"battery_cold_per_c":0.01,"comfort_temperature_c":21.0,"comfort_half_band_c":0.0,"heating_per_c":0.008,"cooling_per_c":0.006,"wet_road_share":0.1,"wet_road_rate_per_mm":0.05,"rain_per_mm":0.001,"rain_limit_mm":10.0,"daily_distance_km":40.0,"travel_peaks":[{"weight":0.35,"centre_hour":8.0,"width_hours":1.5},{"weight":0.2,"centre_hour":12.5,"width_hours":2.0},{"weight":0.45,"centre_hour":18.0,"width_hours":2.0}],"delays":[{"weight":0.6,"shape":1.5,"scale_hours":0.6},{"weight":0.4,"shape":4.0,"scale_hours":1.0}],"charging_efficiency":0.95,"weekend":null},"uncertainty":{"method":"so","scenarios":30,"confidence":0.8,"radius_kwh":null,"copula_radius":null,"demand_margin":0.0,"headroom_budget":0.01},"solver":{"ties":"worst_case","master":"search","time_limit_s":120.0,"seed":0}}');
INSERT INTO public.results VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '{"periods":["2027-01-14T00:00:00+01:00","2027-01-14T01:00:00+01:00","2027-01-14T02:00:00+01:00","2027-01-14T03:00:00+01:00","2027-01-14T04:00:00+01:00","2027-01-14T05:00:00+01:00","2027-01-14T06:00:00+01:00","2027-01-14T07:00:00+01:00","2027-01-14T08:00:00+01:00","2027-01-14T09:00:00+01:00","2027-01-14T10:00:00+01:00","2027-01-14T11:00:00+01:00","2027-01-14T12:00:00+01:00","2027-01-14T13:00:00+01:00","2027-01-14T14:00:00+01:00","2027-01-14T15:00:00+01:00","2027-01-14T16:00:00+01:00","2027-01-14T17:00:00+01:00","2027-01-14T18:00:00+01:00","2027-01-14T19:00:00+01:00","2027-01-14T20:00:00+01:00","2027-01-14T21:00:00+01:00","2027-01-14T22:00:00+01:00","2027-01-14T23:00:00+01:00"],"currency":"CNY","prices":[{"bus":"3","stations":["depot"],"price":[0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.201,0.222,0.246,0.222,0.2,0.2,0.2]},{"bus":"4","stations":["market"],"price":[0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2]}],"import_limits":[{"station":"depot","import_limit_kw":[320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,320.0,195.84,194.71,194.71,194.71,320.0,320.0,320.0]},{"station":"market","import_limit_kw":[220.0,220.0,220.0,220.0,220.0,220.0,220.0,149.51,149.51,149.51,149.51,149.51,149.51,149.51,149.51,149.51,149.51,129.58,220.0,220.0,220.0,149.51,149.51,149.51]}],"cost":{"total":969.1227411662941,"purchase":922.9740392059944,"losses":46.14870196029972,"shedding":0.0,"shedding_rate":0.0,"lower_bound":963.8708431655303,"gap":0.0054192289352774,"headroom_premium":0.0},"security":{"secure":true,"min_voltage_pu":0.9547883554344007,"max_voltage_pu":1.0,"max_loading_percent":99.91016068188385,"margin_held":true,"margin_reached":0.0,"violations":[]},"ambiguity":{"method":"so","radius_kwh":null,"copula_radius":null},"scenarios":[{"date":"2026-01-13","demand_kwh":4469.761157931094,"probability":1.0,"cost":969.1227411662941}],"solver":{"status":"converged","seconds":2.282649515999992,"seconds_to_first_secure":0.4584082369999578,"iterations":[{"iteration":1,"seconds":0.4692587150000236,"lower_bound":963.8498431655298,"upper_bound":969.5324143225143,"cost":969.5324143225143,"insecure_days":0,"added":[]},{"iteration":2,"seconds":2.1832757359999277,"lower_bound":963.8708431655303,"upper_bound":969.1227411662941,"cost":969.1227411662941,"insecure_days":0,"added":[]}],"versions":{"feederprice":"0.1.0","highspy":"1.16.1","numpy":"2.4.6","power-grid-model":"1.12.110","pyomo":"6.11.0","scipy":"1.17.1"}},"warnings":["The history has only 1 of the 30 whole days asked for; the prices are checked on those alone."]}', '{"priced":{"min_voltage_pu":[0.9710499068394313,0.9756782537338464,0.9789005568275226,0.9809069502768465,0.9814491226027805,0.9794543655190678,0.9734108174456515,0.9580739602831722,0.9580999352382806,0.9583989402379126,0.9586184262433906,0.9587414888006849,0.9588627385482127,0.958944430191234,0.9588430306169171,0.9585000022651015,0.958072155621943,0.9547883554344007,0.9612254159213373,0.9692715615846533,0.9622558837516977,0.9595292913024686,0.9599361694065206,0.960233731018664],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[73.61508454925982,60.728424949211565,51.69114081117839,45.83150417493414,43.44806982562182,47.204481131378714,61.97605471237797,99.90997248765164,99.90726383800578,99.87609438431286,99.85322667762266,99.84040967369343,99.82778469205705,99.81928044979448,99.82983653898012,99.86556367952167,99.91016068188385,99.82595344501598,81.8613163263226,60.18201322258675,81.77365206315764,99.75843768468489,99.71615411908759,99.68525362203364],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"unpriced":{"min_voltage_pu":[0.9855007891009069,0.9866353184475504,0.9873692049478687,0.9876807843049039,0.9872011064581198,0.9850653763269384,0.9807464061438165,0.9699049424154332,0.9671229820853842,0.9675522259396782,0.9692200116094454,0.9704024757496358,0.9711130500476546,0.9717717773284823,0.972055228562298,0.9712090252529826,0.9690942329716232,0.9547883554344007,0.9537510845769006,0.95491676593654,0.9577712123099614,0.9729392794610411,0.9758680844929424,0.9781384144463046],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[32.204064135595495,29.331523562604623,27.42859129808764,26.42845563958702,26.9744504650541,31.134026757572286,40.96620073686085,66.07379532973312,74.1019399772926,73.69533685205968,69.52711280818514,66.4821404154461,64.78201538035184,63.12159180339546,62.03255868558405,63.512385333475365,68.38755878345175,99.82595344501598,103.18798047703841,101.13381808224634,94.57443113791003,61.38561164566877,54.120850893522075,48.4405025310239],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"cheapest":{"min_voltage_pu":[0.9752378385369969,0.9798249045617556,0.9830188619351835,0.9850075522803435,0.9855441357963522,0.9835647717351198,0.9775721743248748,0.9615882348136694,0.9591779172132942,0.9594764360254133,0.9596955655896121,0.9598184284607024,0.9599394815794141,0.9600210408091345,0.9599198056003422,0.9595773338827782,0.9591501828028373,0.9467691224407097,0.9469172369326753,0.947385659417743,0.9479704805348793,0.9606049554421355,0.9610111766623006,0.9631096148475123],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[61.61300468406892,48.843316927185384,39.88822287075652,34.08188252116203,31.717298014208982,35.430331995415656,50.05696788246736,89.86030720835578,96.82471298890805,96.79458822792385,96.77248689006662,96.76009939548501,96.74789746815163,96.73967818580348,96.74988056048367,96.78441044838296,96.8275127343291,122.70690721136295,122.68771369527363,122.62705235512654,122.55140138157618,96.68087387362036,96.64000668757163,91.45467176589463],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"cheapest_prices":[{"bus":"3","stations":["depot"],"price":[0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2]},{"bus":"4","stations":["market"],"price":[0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2]}]}'),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '{"periods":["2027-01-14T00:00:00+01:00","2027-01-14T01:00:00+01:00","2027-01-14T02:00:00+01:00","2027-01-14T03:00:00+01:00","2027-01-14T04:00:00+01:00","2027-01-14T05:00:00+01:00","2027-01-14T06:00:00+01:00","2027-01-14T07:00:00+01:00","2027-01-14T08:00:00+01:00","2027-01-14T09:00:00+01:00","2027-01-14T10:00:00+01:00","2027-01-14T11:00:00+01:00","2027-01-14T12:00:00+01:00","2027-01-14T13:00:00+01:00","2027-01-14T14:00:00+01:00","2027-01-14T15:00:00+01:00","2027-01-14T16:00:00+01:00","2027-01-14T17:00:00+01:00","2027-01-14T18:00:00+01:00","2027-01-14T19:00:00+01:00","2027-01-14T20:00:00+01:00","2027-01-14T21:00:00+01:00","2027-01-14T22:00:00+01:00","2027-01-14T23:00:00+01:00"],"currency":"CNY","prices":[{"bus":"3","stations":["Zürich''s"],"price":[0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601,0.601]}],"import_limits":[{"station":"Zürich''s","import_limit_kw":[0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0]}],"cost":{"total":1750.5477926797223,"purchase":72.12,"losses":3.6060000000000003,"shedding":1674.8217926797222,"shedding_rate":1.0,"lower_bound":611.3876274379027,"gap":null,"headroom_premium":0.0},"security":{"secure":false,"min_voltage_pu":0.9712590757538435,"max_voltage_pu":1.0,"max_loading_percent":61.03319978076966,"margin_held":false,"margin_reached":null,"violations":[{"date":"2026-01-13","period":"2027-01-14T00:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T01:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T02:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T03:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T04:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T05:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T06:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9884999271152324,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T07:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T08:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T09:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T10:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T11:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T12:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T13:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T14:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T15:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T16:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T17:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9712590757538435,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T18:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9712590757538435,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T19:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9712590757538435,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T20:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9712590757538435,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T21:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T22:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"},{"date":"2026-01-13","period":"2027-01-14T23:00:00+01:00","kind":"min_voltage","bus":"3","line":null,"value":0.9828200763376747,"limit":0.99,"cause":"base_load"}]},"ambiguity":{"method":"so","radius_kwh":null,"copula_radius":null},"scenarios":[{"date":"2026-01-13","demand_kwh":2791.369654466204,"probability":1.0,"cost":1750.5477926797223}],"solver":{"status":"converged","seconds":4.279035238000006,"seconds_to_first_secure":null,"iterations":[{"iteration":1,"seconds":4.231004365999979,"lower_bound":611.3876274379027,"upper_bound":null,"cost":1750.5477926797223,"insecure_days":1,"added":[]}],"versions":{"feederprice":"0.1.0","highspy":"1.16.1","numpy":"2.4.6","power-grid-model":"1.12.110","pyomo":"6.11.0","scipy":"1.17.1"}},"warnings":["No secure tariff was found. These are the least harmful prices found, and they break a limit on 1 of 1 scenario days. The base load alone, with every station off, causes 24 of the 24 violations.","The history has only 1 of the 30 whole days asked for; the prices are checked on those alone.","The base load alone, with every station off, breaks a limit all day: bus 3 falls to 0.9716 pu, below its limit of 0.99.","The feeder cannot carry every station''s largest planned import at once, so import limits cut into the plans of Zürich''s (by up to 5.00 kW all day).","Import limits cannot secure the feeder all day: with every station at its limit, bus 3 falls to 0.9716 pu, below its limit of 0.99."]}', '{"priced":{"min_voltage_pu":[0.9884999271152324,0.9884999271152324,0.9884999271152324,0.9884999271152324,0.9884999271152324,0.9884999271152324,0.9884999271152324,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9828200763376747,0.9712590757538435,0.9712590757538435,0.9712590757538435,0.9712590757538435,0.9828200763376747,0.9828200763376747,0.9828200763376747],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[24.561976268731225,24.561976268731232,24.561976268731225,24.561976268731225,24.561976268731225,24.561976268731232,24.561976268731225,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,36.57434909396655,61.03319978076966,61.03319978076966,61.03319978076966,61.03319978076966,36.57434909396655,36.57434909396655,36.57434909396655],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"unpriced":{"min_voltage_pu":[0.9858338110251773,0.9868352580635218,0.9874992388672396,0.9878490460603908,0.9876610564099207,0.9862163438706616,0.9828015663486735,0.9725736051118729,0.9697770098958395,0.9699107886436066,0.9713575170343565,0.972415723535559,0.9730055005689212,0.9735824843719113,0.9739643595240113,0.9734561843838632,0.9717678254033638,0.9577828005474941,0.9566043665476612,0.957303994876455,0.9595741431272942,0.9741750739854996,0.9767019341573091,0.9786800587443232],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[32.19318536547438,29.32558079403302,27.4249795006412,26.423954042548026,26.96188856731525,31.097691672957133,40.88053532038071,65.89249422112617,73.89914221295957,73.51612957342347,69.37411601946451,66.34449864479659,64.65601736831228,63.004195781275584,61.91096462799571,63.365771198277834,68.19940637213605,99.51385414830438,102.88019973236453,100.88162068348667,94.39673652446977,61.30774062969021,54.074645749685914,48.41369344080626],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"cheapest":{"min_voltage_pu":[0.9755757683410385,0.9800267813241554,0.9831496954370664,0.9851764472415933,0.9860051573079359,0.9847181770930008,0.9796366575715775,0.9642898181492632,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9618634209159367,0.9498006208242757,0.9498006208242757,0.9498006208242757,0.9498006208242757,0.9618634209159367,0.9618634209159367,0.9636632864154218],"min_voltage_bus":["3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3","3"],"max_voltage_pu":[1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0,1.0],"max_voltage_bus":["1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1","1"],"max_loading_percent":[61.591662548199025,48.83325564021442,39.88291471076189,34.076039650837785,31.70246811543464,35.388832269193834,49.951477983967386,89.60855187099115,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,96.55438029968757,122.31526102509194,122.31526102509194,122.31526102509194,122.31526102509194,96.55438029968757,96.55438029968757,91.40212659558145],"max_loading_line":["2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3","2-3"]},"cheapest_prices":[{"bus":"3","stations":["Zürich''s"],"price":[0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2,0.2]}]}');
INSERT INTO public.uploads VALUES
	('6b07f43d-9835-4220-807f-0ab76e9c8d61', 'north', 'network', '2026-12-23 05:19:22.857396+00', '2026-12-23 05:19:22.857396+00', '{"format": "Feederprice network JSON", "units": "kV, kW, kvar and ohms", "source_bus": "1", "source_voltage_pu": 1.0, "min_voltage_pu": 0.95, "max_voltage_pu": 1.05, "voltage_levels_kv": [10.0], "buses": 4, "lines": 3, "transformers": 0, "open_branches": 0, "rated_branches": 1, "shunts": 0, "loads": 2, "loads_out_of_service": 0, "load_kw": 600.0, "generation_kw": 0.0, "profiles": ["homes"]}', '[]', '{"nominal_kv": 10, "source_bus": "1", "lines": [{"from_bus": "1", "to_bus": "2", "r_ohm": 2.0, "x_ohm": 1.0}, {"from_bus": "2", "to_bus": "3", "r_ohm": 4.0, "x_ohm": 2.0, "max_current_a": 31}, {"from_bus": "2", "to_bus": "4", "r_ohm": 3.0, "x_ohm": 1.5}], "loads": [{"bus": "3", "kw": 300, "kvar": 90, "profile": "homes"}, {"bus": "4", "kw": 300, "kvar": 90, "profile": "homes"}], "profiles": {"homes": [0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 1.0, 1.0, 1.0, 1.0, 0.6, 0.6, 0.6]}}'),
	('31930466-40d1-4027-9e62-64e75aec084f', 'north', 'weather', '2026-12-23 05:19:23.211083+00', '2026-12-23 05:19:23.211084+00', '{"format": "plain table", "units": {"temperature": "\u00b0C", "precipitation": "mm"}, "time_zone": "Europe/Amsterdam (assumed)", "period": {"first_hour": "2026-01-13T00:00+01:00", "last_hour": "2026-01-13T23:00+01:00", "hours": 24}, "gaps": {"hours_without_temperature": 0, "hours_without_precipitation": 0, "hours_assumed_dry": 0, "longest_hours": 0, "longest_near": null}, "temperature_c": {"lowest": -7.0, "highest": -1.0}, "precipitation_total_mm": 0.0, "files": [{"name": "The body", "sheet": null, "format": "plain table", "station": null, "columns": {"time": "time", "temperature": "temperature_c", "precipitation": "precipitation_mm"}, "units": {"temperature": "\u00b0C", "precipitation": "mm"}, "time_zone": "Europe/Amsterdam (assumed)", "dates": "ISO 8601", "stamp": "start of the interval", "step_minutes": 60, "rows": 24}]}', '[]', '{"time": ["2026-01-13T00:00+01:00", "2026-01-13T01:00+01:00", "2026-01-13T02:00+01:00", "2026-01-13T03:00+01:00", "2026-01-13T04:00+01:00", "2026-01-13T05:00+01:00", "2026-01-13T06:00+01:00", "2026-01-13T07:00+01:00", "2026-01-13T08:00+01:00", "2026-01-13T09:00+01:00", "2026-01-13T10:00+01:00", "2026-01-13T11:00+01:00", "2026-01-13T12:00+01:00", "2026-01-13T13:00+01:00", "2026-01-13T14:00+01:00", "2026-01-13T15:00+01:00", "2026-01-13T16:00+01:00", "2026-01-13T17:00+01:00", "2026-01-13T18:00+01:00", "2026-01-13T19:00+01:00", "2026-01-13T20:00+01:00", "2026-01-13T21:00+01:00", "2026-01-13T22:00+01:00", "2026-01-13T23:00+01:00"], "temperature_c": [-6.12, -6.6, -6.9, -7.0, -6.9, -6.6, -6.12, -5.5, -4.78, -4.0, -3.22, -2.5, -1.88, -1.4, -1.1, -1.0, -1.1, -1.4, -1.88, -2.5, -3.22, -4.0, -4.78, -5.5], "precipitation_mm": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]}');
INSERT INTO public.voltages VALUES
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 0, 0, '2027-01-13 23:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 1, 0, '2027-01-14 00:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 2, 0, '2027-01-14 01:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 3, 0, '2027-01-14 02:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 4, 0, '2027-01-14 03:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 5, 0, '2027-01-14 04:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 6, 0, '2027-01-14 05:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 7, 0, '2027-01-14 06:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 8, 0, '2027-01-14 07:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 9, 0, '2027-01-14 08:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 10, 0, '2027-01-14 09:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 11, 0, '2027-01-14 10:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 12, 0, '2027-01-14 11:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 13, 0, '2027-01-14 12:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 14, 0, '2027-01-14 13:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 15, 0, '2027-01-14 14:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 16, 0, '2027-01-14 15:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 17, 0, '2027-01-14 16:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 18, 0, '2027-01-14 17:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 19, 0, '2027-01-14 18:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 20, 0, '2027-01-14 19:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 21, 0, '2027-01-14 20:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 22, 0, '2027-01-14 21:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '1', 23, 0, '2027-01-14 22:00:00+00', 1, 1),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 0, 1, '2027-01-13 23:00:00+00', 0.9882550584415273, 0.9939777220501667),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 1, 1, '2027-01-14 00:00:00+00', 0.9898904817110816, 0.9941092484265095),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 2, 1, '2027-01-14 01:00:00+00', 0.9910138270539989, 0.9941784609936004),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 3, 1, '2027-01-14 02:00:00+00', 0.9916591529654516, 0.9941404291860996),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 4, 1, '2027-01-14 03:00:00+00', 0.9916476742781908, 0.9938508408659833),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 5, 1, '2027-01-14 04:00:00+00', 0.990525612365114, 0.9931670205883714),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 6, 1, '2027-01-14 05:00:00+00', 0.9879130339489952, 0.9922808940896747),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 7, 1, '2027-01-14 06:00:00+00', 0.9814481272531229, 0.9888639414410723),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 8, 1, '2027-01-14 07:00:00+00', 0.9814734677065999, 0.9888888621907453),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 9, 1, '2027-01-14 08:00:00+00', 0.9817651712610657, 0.9891757399487698),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 10, 1, '2027-01-14 09:00:00+00', 0.9819793005111224, 0.9893863332635132),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 11, 1, '2027-01-14 10:00:00+00', 0.9820993606899522, 0.9895044132828962),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 12, 1, '2027-01-14 11:00:00+00', 0.9822176530415548, 0.9896207563184322),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 13, 1, '2027-01-14 12:00:00+00', 0.9822973525706598, 0.9896991434373916),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 14, 1, '2027-01-14 13:00:00+00', 0.9821984257543286, 0.9896018457600185),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 15, 1, '2027-01-14 14:00:00+00', 0.9818637664723386, 0.9892727063650508),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 16, 1, '2027-01-14 15:00:00+00', 0.9814463666764265, 0.9851431159275251),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 17, 1, '2027-01-14 16:00:00+00', 0.978256879356523, 0.978256879356523),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 18, 1, '2027-01-14 17:00:00+00', 0.9805142064664609, 0.9830657078697557),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 19, 1, '2027-01-14 18:00:00+00', 0.9835121745011122, 0.9835121745011122),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 20, 1, '2027-01-14 19:00:00+00', 0.9815240025369786, 0.984069639818207),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 21, 1, '2027-01-14 20:00:00+00', 0.9828679613169734, 0.9856865044988119),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 22, 1, '2027-01-14 21:00:00+00', 0.9832649345513148, 0.9892284034952071),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '2', 23, 1, '2027-01-14 22:00:00+00', 0.9835552577723686, 0.9909364345760945),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 0, 2, '2027-01-13 23:00:00+00', 0.9710499068394313, 0.9881681492030864),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 1, 2, '2027-01-14 00:00:00+00', 0.9756782537338464, 0.9883004534520523),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 2, 2, '2027-01-14 01:00:00+00', 0.9789005568275226, 0.9883700752716118),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 3, 2, '2027-01-14 02:00:00+00', 0.9809069502768465, 0.9883318185900053),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 4, 2, '2027-01-14 03:00:00+00', 0.9814491226027805, 0.9880405174202216),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 5, 2, '2027-01-14 04:00:00+00', 0.9794543655190678, 0.9873526484639802),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 6, 2, '2027-01-14 05:00:00+00', 0.9734108174456515, 0.9864612670462926),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 7, 2, '2027-01-14 06:00:00+00', 0.9580739602831722, 0.9801906639932481),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 8, 2, '2027-01-14 07:00:00+00', 0.9580999352382806, 0.9802158072792819),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 9, 2, '2027-01-14 08:00:00+00', 0.9583989402379126, 0.9805052459578142),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 10, 2, '2027-01-14 09:00:00+00', 0.9586184262433906, 0.9807177182406647),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 11, 2, '2027-01-14 10:00:00+00', 0.9587414888006849, 0.9808368514410658),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 12, 2, '2027-01-14 11:00:00+00', 0.9588627385482127, 0.9809542319125658),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 13, 2, '2027-01-14 12:00:00+00', 0.958944430191234, 0.9810333178716272),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 14, 2, '2027-01-14 13:00:00+00', 0.9588430306169171, 0.9809351527449267),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 15, 2, '2027-01-14 14:00:00+00', 0.9585000022651015, 0.9806030776356668),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 16, 2, '2027-01-14 15:00:00+00', 0.958072155621943, 0.9690942329716232),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 17, 2, '2027-01-14 16:00:00+00', 0.9547883554344007, 0.9547883554344007),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 18, 2, '2027-01-14 17:00:00+00', 0.9612254159213373, 0.9688184315425183),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 19, 2, '2027-01-14 18:00:00+00', 0.9692715615846533, 0.9692715615846533),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 20, 2, '2027-01-14 19:00:00+00', 0.9622558837516977, 0.9698373380773038),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 21, 2, '2027-01-14 20:00:00+00', 0.9595292913024686, 0.9679413691036399),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 22, 2, '2027-01-14 21:00:00+00', 0.9599361694065206, 0.9777436719867165),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '3', 23, 2, '2027-01-14 22:00:00+00', 0.960233731018664, 0.9822816247148571),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 0, 3, '2027-01-13 23:00:00+00', 0.9835531377106613, 0.9893031340127928),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 1, 3, '2027-01-14 00:00:00+00', 0.9853932376403055, 0.9896312663081753),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 2, 3, '2027-01-14 01:00:00+00', 0.9866252100554702, 0.9898039398872532),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 3, 3, '2027-01-14 02:00:00+00', 0.9872165909462729, 0.9897090568349199),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 4, 3, '2027-01-14 03:00:00+00', 0.9867725123972474, 0.9889865950654328),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 5, 3, '2027-01-14 04:00:00+00', 0.9846234011903595, 0.9872806992095868),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 6, 3, '2027-01-14 05:00:00+00', 0.9806700851877802, 0.9850703096518129),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 7, 3, '2027-01-14 06:00:00+00', 0.9711770107100522, 0.9786715149056293),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 8, 3, '2027-01-14 07:00:00+00', 0.9712398225303803, 0.9787336072425419),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 9, 3, '2027-01-14 08:00:00+00', 0.9719628869060198, 0.9794484017785282),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 10, 3, '2027-01-14 09:00:00+00', 0.9724936789530815, 0.9799731377207038),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 11, 3, '2027-01-14 10:00:00+00', 0.9727912948357715, 0.9802673633559611),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 12, 3, '2027-01-14 11:00:00+00', 0.973084532666474, 0.9805572646110664),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 13, 3, '2027-01-14 12:00:00+00', 0.9732821041461162, 0.9807525901678802),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 14, 3, '2027-01-14 13:00:00+00', 0.9730368693859527, 0.9805101434057077),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 15, 3, '2027-01-14 14:00:00+00', 0.9722072869186132, 0.9796900117535685),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 16, 3, '2027-01-14 15:00:00+00', 0.9711726467452234, 0.9749087858156394),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 17, 3, '2027-01-14 16:00:00+00', 0.9632717209014123, 0.9632717209014123),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 18, 3, '2027-01-14 17:00:00+00', 0.9657728435950991, 0.9683638104391747),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 19, 3, '2027-01-14 18:00:00+00', 0.969473932033803, 0.969473932033803),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 20, 3, '2027-01-14 19:00:00+00', 0.968279261877304, 0.9708601252811964),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 21, 3, '2027-01-14 20:00:00+00', 0.9746966723845621, 0.9775389819659676),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 22, 3, '2027-01-14 21:00:00+00', 0.9756808466582356, 0.9816907580048644),
	('eb8bf1ae-5af2-4fe2-96b5-c42c9e910b8a', '4', 23, 3, '2027-01-14 22:00:00+00', 0.9764006445381135, 0.9838359048958126),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 0, 0, '2027-01-13 23:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 1, 0, '2027-01-14 00:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 2, 0, '2027-01-14 01:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 3, 0, '2027-01-14 02:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 4, 0, '2027-01-14 03:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 5, 0, '2027-01-14 04:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 6, 0, '2027-01-14 05:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 7, 0, '2027-01-14 06:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 8, 0, '2027-01-14 07:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 9, 0, '2027-01-14 08:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 10, 0, '2027-01-14 09:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 11, 0, '2027-01-14 10:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 12, 0, '2027-01-14 11:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 13, 0, '2027-01-14 12:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 14, 0, '2027-01-14 13:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 15, 0, '2027-01-14 14:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 16, 0, '2027-01-14 15:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 17, 0, '2027-01-14 16:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 18, 0, '2027-01-14 17:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 19, 0, '2027-01-14 18:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 20, 0, '2027-01-14 19:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 21, 0, '2027-01-14 20:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 22, 0, '2027-01-14 21:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '1', 23, 0, '2027-01-14 22:00:00+00', 1, 1),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 0, 1, '2027-01-13 23:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 1, 1, '2027-01-14 00:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 2, 1, '2027-01-14 01:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 3, 1, '2027-01-14 02:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 4, 1, '2027-01-14 03:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 5, 1, '2027-01-14 04:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 6, 1, '2027-01-14 05:00:00+00', 0.994307549693402, 0.994307549693402),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 7, 1, '2027-01-14 06:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 8, 1, '2027-01-14 07:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 9, 1, '2027-01-14 08:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 10, 1, '2027-01-14 09:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 11, 1, '2027-01-14 10:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 12, 1, '2027-01-14 11:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 13, 1, '2027-01-14 12:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 14, 1, '2027-01-14 13:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 15, 1, '2027-01-14 14:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 16, 1, '2027-01-14 15:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 17, 1, '2027-01-14 16:00:00+00', 0.9856975146662037, 0.9856975146662037),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 18, 1, '2027-01-14 17:00:00+00', 0.9856975146662037, 0.9856975146662037),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 19, 1, '2027-01-14 18:00:00+00', 0.9856975146662037, 0.9856975146662037),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 20, 1, '2027-01-14 19:00:00+00', 0.9856975146662037, 0.9856975146662037),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 21, 1, '2027-01-14 20:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 22, 1, '2027-01-14 21:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '2', 23, 1, '2027-01-14 22:00:00+00', 0.9914701432653285, 0.9914701432653285),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 0, 2, '2027-01-13 23:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 1, 2, '2027-01-14 00:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 2, 2, '2027-01-14 01:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 3, 2, '2027-01-14 02:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 4, 2, '2027-01-14 03:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 5, 2, '2027-01-14 04:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 6, 2, '2027-01-14 05:00:00+00', 0.9884999271152324, 0.9884999271152324),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 7, 2, '2027-01-14 06:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 8, 2, '2027-01-14 07:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 9, 2, '2027-01-14 08:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 10, 2, '2027-01-14 09:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 11, 2, '2027-01-14 10:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 12, 2, '2027-01-14 11:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 13, 2, '2027-01-14 12:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 14, 2, '2027-01-14 13:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 15, 2, '2027-01-14 14:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 16, 2, '2027-01-14 15:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 17, 2, '2027-01-14 16:00:00+00', 0.9712590757538435, 0.9712590757538435),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 18, 2, '2027-01-14 17:00:00+00', 0.9712590757538435, 0.9712590757538435),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 19, 2, '2027-01-14 18:00:00+00', 0.9712590757538435, 0.9712590757538435),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 20, 2, '2027-01-14 19:00:00+00', 0.9712590757538435, 0.9712590757538435),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 21, 2, '2027-01-14 20:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 22, 2, '2027-01-14 21:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '3', 23, 2, '2027-01-14 22:00:00+00', 0.9828200763376747, 0.9828200763376747),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 0, 3, '2027-01-13 23:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 1, 3, '2027-01-14 00:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 2, 3, '2027-01-14 01:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 3, 3, '2027-01-14 02:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 4, 3, '2027-01-14 03:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 5, 3, '2027-01-14 04:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 6, 3, '2027-01-14 05:00:00+00', 0.990125997757161, 0.990125997757161),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 7, 3, '2027-01-14 06:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 8, 3, '2027-01-14 07:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 9, 3, '2027-01-14 08:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 10, 3, '2027-01-14 09:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 11, 3, '2027-01-14 10:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 12, 3, '2027-01-14 11:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 13, 3, '2027-01-14 12:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 14, 3, '2027-01-14 13:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 15, 3, '2027-01-14 14:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 16, 3, '2027-01-14 15:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 17, 3, '2027-01-14 16:00:00+00', 0.9750812864107917, 0.9750812864107917),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 18, 3, '2027-01-14 17:00:00+00', 0.9750812864107917, 0.9750812864107917),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 19, 3, '2027-01-14 18:00:00+00', 0.9750812864107917, 0.9750812864107917),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 20, 3, '2027-01-14 19:00:00+00', 0.9750812864107917, 0.9750812864107917),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 21, 3, '2027-01-14 20:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 22, 3, '2027-01-14 21:00:00+00', 0.9851660311889405, 0.9851660311889405),
	('b5cdbd4c-9e00-4093-afee-e1d945b9b500', '4', 23, 3, '2027-01-14 22:00:00+00', 0.9851660311889405, 0.9851660311889405);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.costs
    ADD CONSTRAINT pk_costs PRIMARY KEY (job_id, station, date);
ALTER TABLE ONLY public.dispatch
    ADD CONSTRAINT pk_dispatch PRIMARY KEY (job_id, station, date);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (id);
ALTER TABLE ONLY public.prices
    ADD CONSTRAINT pk_prices PRIMARY KEY (job_id, bus, period);
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT pk_requests PRIMARY KEY (job_id);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT pk_results PRIMARY KEY (job_id);
ALTER TABLE ONLY public.uploads
    ADD CONSTRAINT pk_uploads PRIMARY KEY (id);
ALTER TABLE ONLY public.voltages
    ADD CONSTRAINT pk_voltages PRIMARY KEY (job_id, bus, period);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT pk_workers PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT uq_jobs_idempotency UNIQUE (owner, key_digest);
CREATE INDEX ix_jobs_day ON public.jobs USING btree (day);
CREATE INDEX ix_jobs_finished_at ON public.jobs USING btree (finished_at);
CREATE INDEX ix_jobs_owner ON public.jobs USING btree (owner, created_at, id);
CREATE INDEX ix_jobs_status ON public.jobs USING btree (status, created_at);
ALTER TABLE ONLY public.costs
    ADD CONSTRAINT fk_costs_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.dispatch
    ADD CONSTRAINT fk_dispatch_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.prices
    ADD CONSTRAINT fk_prices_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT fk_requests_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.results
    ADD CONSTRAINT fk_results_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.voltages
    ADD CONSTRAINT fk_voltages_job_id FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;
