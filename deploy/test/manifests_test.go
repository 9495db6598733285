package test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	policy "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"
)

// kustomized builds the manifests, and returns each by its kind, decoded strictly.
func kustomized(t *testing.T) map[string]runtime.Object {
	scheme := runtime.NewScheme()
	builder := runtime.NewSchemeBuilder(apps.AddToScheme, autoscaling.AddToScheme, core.AddToScheme, policy.AddToScheme)
	if err := builder.AddToScheme(scheme); err != nil {
		t.Fatal(err)
	}
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()
	objects := map[string]runtime.Object{}
	for _, resource := range must(krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), "../kubernetes")).Resources() {
		object, _, err := decoder.Decode(must(resource.AsYAML()), nil, nil)
		if err != nil {
			t.Fatalf("%s: %v", resource.GetKind(), err)
		}
		objects[resource.GetKind()] = object
	}
	return objects
}

func TestKubernetesManifests(t *testing.T) {
	objects := kustomized(t)
	deployment, config := objects["Deployment"].(*apps.Deployment), objects["ConfigMap"].(*core.ConfigMap)
	service, pod := objects["Service"].(*core.Service), deployment.Spec.Template.Spec
	container := pod.Containers[0]
	selects := func(selector map[string]string) bool {
		return len(selector) > 0 && labels.SelectorFromSet(selector).Matches(labels.Set(deployment.Spec.Template.Labels))
	}
	shutdown := must(time.ParseDuration(config.Data["COSPRICE_DRAIN_DELAY"])) + must(time.ParseDuration(config.Data["COSPRICE_TIMEOUT"])) + 10*time.Second
	for claim, holds := range map[string]bool{
		"the Deployment selects its pods":    selects(deployment.Spec.Selector.MatchLabels),
		"the Service reaches the pods":       selects(service.Spec.Selector) && service.Spec.Ports[0].TargetPort.StrVal == container.Ports[0].Name,
		"the budget selects the pods":        selects(objects["PodDisruptionBudget"].(*policy.PodDisruptionBudget).Spec.Selector.MatchLabels),
		"the autoscaler sets the replicas":   objects["HorizontalPodAutoscaler"].(*autoscaling.HorizontalPodAutoscaler).Spec.ScaleTargetRef.Name == deployment.Name && deployment.Spec.Replicas == nil,
		"the container reads the settings":   container.EnvFrom[0].ConfigMapRef.Name == config.Name && !*pod.EnableServiceLinks,
		"the grace period covers a shutdown": float64(*pod.TerminationGracePeriodSeconds) > shutdown.Seconds(),
		"the container is locked down":       *pod.SecurityContext.RunAsNonRoot && *container.SecurityContext.ReadOnlyRootFilesystem && !*container.SecurityContext.AllowPrivilegeEscalation,
	} {
		if !holds {
			t.Errorf("it is not true that %s", claim)
		}
	}

	var settings []string
	help := run(t, command("", nil, binary(t), "-h"))
	for name, value := range config.Data {
		if settings = append(settings, name+"="+value); !strings.Contains(help, name+" ") {
			t.Errorf("%s is no setting", name)
		}
	}
	addr := freeAddr()
	serve(t, binary(t), addr, settings...)
	for _, probe := range []*core.Probe{container.ReadinessProbe, container.LivenessProbe} {
		if _, err := fetch("http://"+addr+probe.HTTPGet.Path, ""); err != nil {
			t.Error(err)
		}
	}
}

func TestComposeFile(t *testing.T) {
	details := types.ConfigDetails{WorkingDir: "..", ConfigFiles: types.ToConfigFiles([]string{"../compose.yaml"})}
	project, err := loader.LoadWithContext(t.Context(), details)
	if err != nil {
		t.Fatal(err)
	}
	paths := []string{project.Services["cosprice"].Build.Context + "/Dockerfile"}
	for _, service := range project.Services {
		for _, volume := range service.Volumes {
			paths = append(paths, volume.Source)
		}
	}
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			t.Error(err)
		}
	}
}
